import type { RepoContext } from '../../git/repository.js';
import type { EnvironmentSpec } from '../../languages/spec.js';
import type { EnvironmentPatch } from '../../system/context.js';

export type Action = BuiltinAction | ProgramAction | FunctionAction;

export interface BuiltinAction {
  kind: 'builtin';
  id: string;
  args: readonly string[];
  /** For a stand-in: the hook it stands for, to run on input that the built-in might judge differently. */
  original?: (context: RepoContext) => Promise<ProgramAction>;
}

/** Runs `entry`, then `args`, then file names, with no shell. */
export interface ProgramAction {
  kind: 'program';
  entry: readonly string[];
  args: readonly string[];
  environment?: EnvironmentSpec;
  /** Whether file names are appended, or the most to append to one command. */
  passFiles: boolean | number;
  /** File names are given as absolute paths. */
  absolute?: boolean;
  /** Never run two commands of this step at once. */
  serial: boolean;
  /**
   * The whole command for a batch of files, where they do not simply come last. `entry` and
   * `args` then say what it is without them. shell-line.ts fills in a shell line safely.
   */
  template?: (files: readonly string[]) => readonly string[];
  stdin?: Uint8Array;
}

/**
 * Work that a reader directs itself: a check of its own config, or commands that are known only
 * once the files are. Unless its step has an `effect`, it is taken to change no file.
 */
export interface FunctionAction {
  kind: 'function';
  /** Commands that it is likely to execute: to warm their tools, and to see if they need a terminal. */
  programs?: readonly ProgramAction[];
  run(
    context: RepoContext,
    files: readonly string[],
    execute: Execute,
  ): Promise<{ exitCode: number; output: string | Uint8Array; skip?: string }>;
}

/** Run an action as part of a step: batched, warm where it can be, and within the job limit. */
export type Execute = (
  action: ProgramAction | BuiltinAction,
  options?: {
    /** Default: the step's. Named from `dir`. */
    files?: readonly string[];
    /** Default: the step's. Relative to the root. */
    dir?: string;
    /** On top of the step's. */
    env?: EnvironmentPatch;
    /** Also give a program's standard output apart, with no colour. */
    capture?: boolean;
  },
) => Promise<{ exitCode: number; output: Buffer; stdout?: Buffer }>;
