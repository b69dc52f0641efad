import type { RunContext } from '../context.js';

/**
 * - `separate`: stdout and stderr each have a pipe.
 * - `merged`: they share one, and arrive as `stdout`.
 * - `pty`: they share a pseudo-terminal, so that tools print colours.
 * - `inherit`: the child gets this process's terminal, and nothing is captured.
 * - `through`: the same, but its standard input stays this process's, even if that is a pipe.
 */
export type Stdio = 'separate' | 'merged' | 'pty' | 'inherit' | 'through';

/** A program to start, either through the launcher or from Node itself. */
export interface Launch {
  context: RunContext;
  executable: string;
  args: readonly string[];
  input: Buffer;
  stdio: Stdio;
  /** If it returns a promise, little more of that stream is read until the promise resolves. */
  onData: (stream: 'stdout' | 'stderr', chunk: Buffer) => Promise<void> | undefined;
}
