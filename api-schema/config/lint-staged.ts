// lint-staged's config: globs, each with the commands to run on the staged files it matches.

import { Type, type Static } from '@sinclair/typebox';

const Command = Type.String({ pattern: '[^\\s\'"]', expected: 'a command' });

export const LintStagedConfig = Type.Record(
  Type.String(),
  Type.Union([Command, Type.Array(Type.Union([Command, Type.Array(Command)]))], {
    description: 'A command, or a list to run in order. Those in an inner list run together.',
  }),
);

/** What stands for a function once a JavaScript config has been evaluated. */
const FunctionHandle = Type.Object(
  { handle: Type.Integer(), name: Type.String(), title: Type.Optional(Type.String()) },
  { expected: 'a function' },
);
export type FunctionHandle = Static<typeof FunctionHandle>;

const Task = Type.Union([Command, FunctionHandle]);
export type Task = Static<typeof Task>;

export const EvaluatedConfig = Type.Record(
  Type.String(),
  Type.Union([
    Command,
    FunctionHandle,
    Type.Array(Type.Union([Command, FunctionHandle, Type.Array(Task)])),
  ]),
);
