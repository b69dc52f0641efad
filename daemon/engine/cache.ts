import path from 'node:path';
import type { ProgramAction } from '../config/model.js';
import { fingerprint } from '../files/fingerprint.js';
import { trackedFiles } from '../git/files.js';
import { inFolder, type RepoContext } from '../git/repository.js';
import { knownPasses, storePasses } from '../store/passes.js';
import { findExecutable } from '../system/executables.js';
import { stampOf, statOrNothing } from '../system/inputs.js';
import { pinnedTools } from '../toolchains/index.js';
import type { Job } from './plan/job.js';
import { invocationOf } from './execute/program.js';
import type { RoundScope } from './scope.js';
import { fromRoot } from './plan/select-files.js';
import fs from 'node:fs';
import { digestOf } from '../system/digest.js';

export interface CacheLookup {
  /** The job, less the files already known to pass. Null when nothing is left to run. */
  remaining: Job | null;
  /** To be called if it then passes and changes nothing. */
  store(): void;
}

/** Undefined unless the step declares `cache`. */
export async function consultCache(scope: RoundScope, job: Job): Promise<CacheLookup | undefined> {
  const { step } = job;
  const { action } = step;
  const programs =
    action.kind === 'program' ? [action] : (action.kind === 'function' && action.programs) || [];
  if (!step.cache || programs.length === 0 || job.terminal || scope.elsewhere.size > 0) {
    return undefined;
  }
  const { database } = scope.services;
  const context = inFolder(scope.context, step.dir);
  const inputs = await expandInputs(context, step.cache.inputs);
  const tool = [
    await Promise.all(programs.map((program) => toolIdentity(scope, job, program))),
    // What a function does with its commands depends on these.
    action.kind === 'function' && step.settings,
  ];
  // A step that is not given its files passes or fails for all of them together.
  const perFile = programs.every(({ passFiles }) => passFiles !== false) && job.files.length > 0;
  const units = perFile ? job.files.map((file) => [file]) : [job.files];

  const describe = (files: readonly string[]): string[][] =>
    files.map((file) => [file, contentOf(path.resolve(context.cwd, file))]);
  const currentKeys = (): string[] => {
    const shared = digest([tool, describe(inputs)]);
    return units.map((files) => digest([shared, describe(files)]));
  };
  const keys = currentKeys();
  const known = knownPasses(database, keys);
  if (keys.every((key) => known.has(key))) return { remaining: null, store: () => undefined };
  const files = units.filter((_files, index) => !known.has(keys[index] as string)).flat();
  return {
    remaining: { ...job, files, paths: new Set(files.map((file) => fromRoot(step, file))) },
    // A file saved while the tool ran may not be the one that it passed.
    store: () =>
      storePasses(
        database,
        currentKeys().filter((key, index) => key === keys[index]),
      ),
  };
}

/** An input is a file, a folder or a glob. The last two stand for the tracked files they cover. */
async function expandInputs(context: RepoContext, inputs: readonly string[]): Promise<string[]> {
  const isFolder = (input: string): boolean =>
    statOrNothing(path.resolve(context.cwd, input))?.isDirectory() ?? false;
  const globs = inputs.flatMap((input) =>
    isFolder(input) ? path.posix.join(input, '**') : /[*?[{]/.test(input) ? input : [],
  );
  if (globs.length === 0) return [...inputs];
  const { compileGlob } = await import('../files/glob.js');
  const patterns = globs.map((glob) => compileGlob(glob, 'doublestar').regex);
  return [
    ...inputs,
    ...(await trackedFiles(context)).filter((file) => patterns.some((regex) => regex.test(file))),
  ];
}

/** The command, its own variables, and the programs and scripts it names as they now are on disk. */
async function toolIdentity(
  scope: RoundScope,
  { step }: Job,
  action: ProgramAction,
): Promise<unknown> {
  const { context, argv } = await invocationOf(
    scope.context,
    step,
    action,
    scope.environments.get(step),
  );
  const executable = findExecutable(context, argv[0] ?? '');
  const scripts = argv
    .slice(1)
    .map((word) => (word.length < 256 ? contentOf(path.resolve(context.cwd, word)) : ''));
  return [
    context.cwd,
    argv,
    action.environment,
    action.stdin && Buffer.from(action.stdin).toString('base64'),
    (await pinnedTools(scope.context, step.dir)).map(({ tool }) => tool?.version),
    step.env,
    executable,
    executable && stampOf(statOrNothing(executable)),
    scripts,
  ];
}

/** Tools read through links. */
function contentOf(file: string): string {
  return statOrNothing(file)?.isFile() ? fingerprint(fs.realpathSync(file)) : 'no file';
}

function digest(value: unknown): string {
  return digestOf(JSON.stringify(value), 'base64url');
}
