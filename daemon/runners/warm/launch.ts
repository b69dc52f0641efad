import type { Environment, RunContext } from '../../system/context.js';
import type { Request, Setup } from './protocol.js';
import type { WarmToolOptions, WarmToolResult } from './result.js';

/** How to serve one command from a warm process. */
export interface Launch {
  version: string;
  /** Starts the process. */
  command: readonly [interpreter: string, ...args: string[]];
  setup: Omit<Setup, 'marker'>;
  /** The variables that the interpreter reads as it starts, out of the process's sight. */
  startupVariables: RegExp;
  /** The process can change to another caller's locale, or says that it is unsuitable. */
  takesOnLocale?: boolean;
  args: readonly string[];
  env: Environment;
  /** Loads the tool and touches no file. */
  warmUp: Omit<Request, 'env'>;
  /** Output that shows a crash whose report would name frames of the warm process. */
  crash?: RegExp;
  /** Set when a package manager has to run first. The other fields then say only what to warm up. */
  through?: (
    options: WarmToolOptions,
    run: (
      context: RunContext,
      argv: readonly string[],
      options: WarmToolOptions,
    ) => Promise<WarmToolResult>,
  ) => Promise<WarmToolResult>;
}

/** A known tool that must run as a plain process. */
export interface Refusal {
  reason: string;
}

export function toBase64(input: Uint8Array | string): string {
  return Buffer.from(input).toString('base64');
}
