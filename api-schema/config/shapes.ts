import { Type, type TArray, type TLiteral, type TSchema, type TUnion } from '@sinclair/typebox';

/** One of a fixed set of words. */
export function OneOf<const Word extends string>(
  words: readonly Word[],
  options: { description?: string } = {},
): TUnion<TLiteral<Word>[]> {
  return Type.Union(
    words.map((word) => Type.Literal(word)),
    options,
  ) as TUnion<TLiteral<Word>[]>;
}

/** One value, or a list of them. */
export function OneOrMany<Item extends TSchema>(
  item: Item,
  options: { description?: string } = {},
): TUnion<[Item, TArray<Item>]> {
  return Type.Union([item, Type.Array(item)], options);
}

export const Strings = Type.Array(Type.String());

export const Variables = Type.Record(Type.String(), Type.String());
