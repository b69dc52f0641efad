import path from 'node:path';
import type { RunContext } from '../context.js';
import { HookdError } from '../errors.js';
import { findExecutable } from '../executables.js';
import { statOrNothing } from '../inputs.js';
import type { Launch, Stdio } from './launch.js';
import { launch } from './launcher.js';
import { OutputBuffer } from './output-buffer.js';

export interface SpawnOptions {
  /** What `findExecutable` has just given for the program, to save looking again. */
  executable?: string;
  /** Standard input. Empty by default. */
  input?: Uint8Array | string;
  /** `separate` by default. */
  stdio?: Stdio;
  /** Keep at most this much of each stream. */
  maxBytes?: number;
  onOutput?: (chunk: Buffer) => void;
}

export interface SpawnResult {
  /** Negative when a signal ended the process: -9 for SIGKILL. */
  exitCode: number;
  stdout: Buffer;
  stderr: Buffer;
}

/** The program is not on `PATH`, or may not be executed. */
export class ExecutableNotFound extends HookdError {}

/**
 * Run a program to its end with exactly the context's directory, environment and umask.
 * When the context is aborted, its whole process group is stopped and waited for, and then
 * the abort reason is thrown.
 */
export async function spawn(
  context: RunContext,
  argv: readonly string[],
  options: SpawnOptions = {},
): Promise<SpawnResult> {
  context.signal.throwIfAborted();
  if (argv.some((word) => word.includes('\0'))) {
    throw new HookdError(`An argument of \`${argv[0]}\` contains a NUL character.`, {
      remedy: 'Remove it from the config.',
    });
  }
  const buffers = {
    stdout: new OutputBuffer(options.maxBytes),
    stderr: new OutputBuffer(options.maxBytes),
  };
  const request: Launch = {
    context,
    executable: options.executable ?? requireExecutable(context, argv[0] ?? ''),
    args: argv.slice(1),
    input: Buffer.from(options.input ?? ''),
    stdio: options.stdio ?? 'separate',
    onData(stream, chunk) {
      buffers[stream].append(chunk);
      options.onOutput?.(chunk);
      return options.onOutput && context.outputBacklog?.();
    },
  };
  const exitCode = await (launch(request) ?? launchWithoutPerl(request));
  context.signal.throwIfAborted();
  return { exitCode, stdout: buffers.stdout.toBuffer(), stderr: buffers.stderr.toBuffer() };
}

function requireExecutable(context: RunContext, name: string): string {
  const executable = findExecutable(context, name);
  if (executable) return executable;
  const stat = name.includes('/') ? statOrNothing(path.resolve(context.cwd, name)) : undefined;
  if (stat?.isFile()) {
    throw new ExecutableNotFound(`Executable \`${name}\` is not executable`, {
      remedy: `Run \`chmod +x ${name}\`.`,
    });
  }
  throw new ExecutableNotFound(`Executable \`${name}\` not found`, {
    remedy: 'Install it, or put its folder on PATH.',
  });
}

async function launchWithoutPerl(request: Launch): Promise<number> {
  const { launchDirectly } = await import('./launch-direct.js');
  return launchDirectly(request);
}
