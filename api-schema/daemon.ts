import { Type, type Static } from '@sinclair/typebox';
import { OneOf, text } from './common.js';

export const WarmResult = Type.Object({
  state: OneOf(['cold', 'warming', 'warm', 'awaiting-trust', 'failed']),
  untrusted: Type.Array(Type.String(), {
    description: 'The files that `hookd trust` would approve.',
  }),
  error: text('Why warming failed.'),
});
export type WarmResult = Static<typeof WarmResult>;

const ResidentTool = Type.Object({
  tool: Type.String(),
  version: Type.String(),
  repository: Type.String(),
  pid: Type.Integer(),
  memoryBytes: Type.Number(),
  runs: Type.Integer(),
  idleMs: Type.Number(),
});

export const DaemonStatus = Type.Object({
  running: Type.Literal(true),
  pid: Type.Integer(),
  socket: Type.String(),
  version: Type.String(),
  startedAt: Type.String({ description: 'An ISO 8601 time.' }),
  memoryBytes: Type.Number({ description: 'Resident set size, without its tools.' }),
  jobLimit: Type.Integer(),
  repositories: Type.Array(Type.Object({ root: Type.String(), warming: WarmResult })),
  tools: Type.Array(ResidentTool),
});
export type DaemonStatus = Static<typeof DaemonStatus>;
