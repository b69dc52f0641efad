import type { CallerTerminal } from './process/caller-terminal.js';

export type Environment = Readonly<Record<string, string>>;

/** Changes to an environment. `undefined` removes a variable. */
export type EnvironmentPatch = Readonly<Record<string, string | undefined>>;

/** Something the user should hear about while a run is under way. */
export interface Notice {
  level: 'info' | 'warning';
  message: string;
}

/** All that a run knows of its caller. The daemon's own directory and environment are never used. */
export interface RunContext {
  readonly cwd: string;
  readonly env: Environment;
  readonly umask: number;
  /** The process that asked, if it is known. */
  readonly pid?: number;
  readonly signal: AbortSignal;
  readonly notify: (notice: Notice) => void;
  /** Nobody is waiting for this work: its processes run at low priority. */
  readonly background?: boolean;
  /** Where its processes can prompt. Absent when the caller has no controlling terminal. */
  readonly terminal?: CallerTerminal;
  /** While the caller is far behind in reading the run's output, a promise that it has caught up. */
  readonly outputBacklog?: () => Promise<void> | undefined;
}

export function patchEnvironment(env: EnvironmentPatch, patch: EnvironmentPatch = {}): Environment {
  const result: Record<string, string> = {};
  for (const name in env) {
    const value = env[name];
    if (value !== undefined && !Object.hasOwn(patch, name)) result[name] = value;
  }
  for (const name in patch) {
    const value = patch[name];
    if (value !== undefined) result[name] = value;
  }
  return result;
}

/** The same context for clean-up, which must finish even though the run was cancelled. */
export function uncancellable<Context extends RunContext>(context: Context): Context {
  return { ...context, signal: new AbortController().signal };
}

/** Whether a variable is set to anything but an empty string, `0`, `false`, `no` or `off`. */
export function isEnabled(value: string | undefined): boolean {
  return value !== undefined && !/^(|0|false|no|off)$/i.test(value);
}
