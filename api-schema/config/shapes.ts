import { Type, type TArray, type TSchema, type TUnion } from '@sinclair/typebox';

/** One value, or a list of them. */
export function OneOrMany<Item extends TSchema>(
  item: Item,
  options: { description?: string } = {},
): TUnion<[Item, TArray<Item>]> {
  return Type.Union([item, Type.Array(item)], options);
}

export const Strings = Type.Array(Type.String());

export const Variables = Type.Record(Type.String(), Type.String());
