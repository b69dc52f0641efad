import { Type, type Static } from '@sinclair/typebox';
import { WarmResult } from './daemon.js';
import { RunSummary, StepResult } from './runs.js';

const InRun = { run: Type.String({ description: "The run's id." }), repo: Type.String() };

/** What `GET /events` sends, by the event's name. Its data also has that name, as `type`. */
export const EVENTS = {
  'run.started': RunSummary,
  'step.started': Type.Object({ ...InRun, id: Type.String(), name: Type.String() }),
  'step.finished': Type.Object({ ...InRun, ...Type.Omit(StepResult, ['output']).properties }),
  'run.finished': RunSummary,
  'warm.started': Type.Object({ repo: Type.String() }),
  'warm.finished': Type.Object({ repo: Type.String(), ...WarmResult.properties }),
} as const;

export type DaemonEvent = {
  [Name in keyof typeof EVENTS]: { type: Name } & Static<(typeof EVENTS)[Name]>;
}[keyof typeof EVENTS];
