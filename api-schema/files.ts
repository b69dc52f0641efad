import { Type, type Static } from '@sinclair/typebox';
import { OneOf, text } from './common.js';

export const Hook = Type.Object({
  id: Type.String(),
  name: Type.String(),
  description: text('What its author says of it.'),
  project: Type.String({ description: 'The folder of the nested config it is from, or empty.' }),
  events: Type.Array(Type.String()),
  command: text('The program and arguments, without file names. Absent for a built-in.'),
});
export type Hook = Static<typeof Hook>;

export const Diagnostic = Type.Object({
  hook: Type.String({ description: 'The id of the hook that complains.' }),
  message: Type.String(),
  line: Type.Optional(
    Type.Integer({ description: 'From 1. Absent if it is about the whole file.' }),
  ),
  column: Type.Optional(Type.Integer({ description: 'From 1.' })),
  severity: OneOf(['error', 'warning'], 'A `warning` would not refuse the commit.'),
});
export type Diagnostic = Static<typeof Diagnostic>;

export const FileCheck = Type.Object({
  diagnostics: Type.Array(Diagnostic),
  fixed: text('The content as the fixers would leave it, if that differs.'),
  skipped: Type.Array(Type.Object({ hook: Type.String(), reason: Type.String() }), {
    description: 'Hooks that a commit would run on the file and that were not run here.',
  }),
  untrusted: Type.Array(Type.String(), {
    description: 'If any, only built-ins ran: see `hookd trust`.',
  }),
});
export type FileCheck = Static<typeof FileCheck>;

export const FileIdentity = Type.Object({
  tags: Type.Array(Type.String()),
  hooks: Type.Array(
    Type.Object({
      id: Type.String(),
      project: Type.String(),
      matches: Type.Boolean(),
      reason: Type.String(),
    }),
  ),
});
export type FileIdentity = Static<typeof FileIdentity>;
