export interface WarmToolOptions {
  /** As for `spawn`. With `separate`, `output` is standard error alone. */
  stdio: 'merged' | 'pty' | 'separate';
  input?: Uint8Array | string;
  maxBytes?: number;
  onOutput?: (chunk: Buffer) => void;
  repoRoot: string;
  /** The file names that end the command, and how many cores are free to share them. */
  spread?: { files: readonly string[]; cores: number };
}

export interface WarmRun {
  ran: true;
  exitCode: number;
  output: Buffer;
  stdout: Buffer;
  /**
   * For the real path of each file that the tool wrote, the hex SHA-256 of what it left there.
   * Undefined if it may have changed anything else: it started a program or a thread, removed
   * a file that was there, or ended its process.
   */
  written?: ReadonlyMap<string, string>;
  /** The same for what those files held before the tool first wrote them. */
  replaced?: ReadonlyMap<string, string>;
}

/** If it did not run, no file has changed, and `reason` says why a known tool must run cold. */
export type WarmToolResult = WarmRun | { ran: false; reason?: string };

/** Runs on different files as one: output in order, and the exit code of largest magnitude. */
export function joinRuns(runs: readonly WarmRun[]): WarmRun {
  const codes = runs.map(({ exitCode }) => exitCode).sort((a, b) => Math.abs(b) - Math.abs(a));
  const isKnown = runs.every(({ written }) => written);
  return {
    ran: true,
    exitCode: codes[0] ?? 0,
    output: Buffer.concat(runs.map(({ output }) => output)),
    stdout: Buffer.concat(runs.map(({ stdout }) => stdout)),
    written: isKnown ? new Map(runs.flatMap(({ written }) => [...(written ?? [])])) : undefined,
    replaced: new Map(runs.flatMap(({ replaced }) => [...(replaced ?? [])])),
  };
}
