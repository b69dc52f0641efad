import {
  Type,
  type Static,
  type TArray,
  type TBoolean,
  type TObject,
  type TOptional,
  type TProperties,
  type TString,
  type TUnsafe,
} from '@sinclair/typebox';

/** Parameters refuse unknown names, so that a typo is never silently ignored. */
export function Params<Properties extends TProperties>(
  properties: Properties,
): TObject<Properties> {
  return Type.Object(properties, { additionalProperties: false });
}

export function OneOf<const Values extends readonly string[]>(
  values: Values,
  description?: string,
): TUnsafe<Values[number]> {
  const choices = values.map((value) => Type.Literal(value));
  return Type.Unsafe<Values[number]>(Type.Union(choices, description ? { description } : {}));
}

export function text(description: string): TOptional<TString> {
  return Type.Optional(Type.String({ description }));
}

export function flag(description: string): TOptional<TBoolean> {
  return Type.Optional(Type.Boolean({ description }));
}

export function list(description: string): TOptional<TArray<TString>> {
  return Type.Optional(Type.Array(Type.String(), { description }));
}

export const Cwd = Type.String({
  minLength: 1,
  description: 'The absolute path of any folder in the repository.',
});

/** Who is asking. Hooks run with these, never with the daemon's own. */
export const Caller = Params({
  cwd: Cwd,
  env: Type.Optional(
    Type.Record(Type.String(), Type.String(), {
      description: "The whole environment for hooks. Default: that of the repository's last run.",
    }),
  ),
  umask: Type.Optional(Type.Integer({ minimum: 0, maximum: 0o777 })),
});
export type Caller = Static<typeof Caller>;

export const TerminalSize = Type.Object(
  {
    rows: Type.Integer({ minimum: 1, maximum: 65535 }),
    columns: Type.Integer({ minimum: 1, maximum: 65535 }),
  },
  {
    additionalProperties: false,
    description: "The size of the caller's controlling terminal, if it will answer `t` frames.",
  },
);
export type TerminalSize = Static<typeof TerminalSize>;
