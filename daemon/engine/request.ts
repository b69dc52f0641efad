import type { RunOptions } from '../../api-schema/runs.js';
import type { Trigger } from '../config/model.js';
import { detailsOfArguments } from '../git/events.js';

export interface RunRequest {
  options: RunOptions;
  /** Present when git itself fired the event. */
  fired?: FiredEvent;
  /** Let tools see a terminal, so that they print in colour. */
  color?: boolean;
  /** The output of steps that pass is being shown. */
  verbose?: boolean;
  /** The caller can take the run back, should a step need its terminal. */
  canRunLocally?: boolean;
  /** Set in the caller's own process. */
  readStdin?: Trigger['readStdin'];
}

export interface FiredEvent {
  event: string;
  args: readonly string[];
  stdin?: Uint8Array;
  /** What `hookd install` recorded in the shim, each as `name` or `name=value`. */
  shimOptions: readonly string[];
}

export function requestForEvent(fired: FiredEvent): RunRequest {
  const values = (name: string): string[] =>
    fired.shimOptions.flatMap((option) =>
      option.startsWith(`${name}=`) ? option.slice(name.length + 1) : [],
    );
  const options: RunOptions = {
    event: fired.event,
    details: detailsOfArguments(fired.event, fired.args),
    config: values('config').at(-1),
    hooks: values('hook'),
    skip: values('skip'),
    allowMissingConfig: fired.shimOptions.includes('allow-missing-config'),
  };
  return { options, fired };
}

/** A shim installed only to trigger pre-warming runs no hooks. */
export function isWarmOnly(request: RunRequest): boolean {
  return request.fired?.shimOptions.includes('warm-only') ?? false;
}
