import type { RunContext } from '../../system/context.js';

export interface ResidentOptions {
  stdio: 'merged' | 'pty';
  input?: Uint8Array | string;
  maxBytes?: number;
  onOutput?: (chunk: Buffer) => void;
  /** The hook's managed environment, if it has one. */
  environmentFolder?: string;
  repoRoot: string;
}

export type ResidentResult =
  | { ran: true; exitCode: number; output: Buffer }
  /** Nothing has happened. `reason` says why a known tool must run cold. */
  | { ran: false; reason?: string };

export interface ResidentStatus {
  tool: string;
  version: string;
  repository: string;
  pid: number;
  memoryBytes: number;
  runs: number;
  idleMs: number;
}

/** The tools that one daemon keeps warm. */
export class Residents {
  run: (
    context: RunContext,
    argv: readonly string[],
    options: ResidentOptions,
  ) => Promise<ResidentResult> = async () => ({ ran: false });

  warm: (context: RunContext, argv: readonly string[], options: ResidentOptions) => Promise<void> =
    async () => {};

  /** The fewest files worth a batch of their own, for a tool that is kept warm. */
  smallestBatch: (context: RunContext, argv: readonly string[]) => number | undefined = () =>
    undefined;

  list(): ResidentStatus[] {
    return [];
  }

  release: (repoRoot?: string) => Promise<void> = async () => {};

  async close(): Promise<void> {}
}
