// Passes that are remembered for a step with `cache`, by the content of its files and its inputs.
import fs from 'node:fs';
import path from 'node:path';
import { fingerprint } from '../files/fingerprint.js';
import { trackedFiles } from '../git/files.js';
import type { RepoContext } from '../git/repository.js';
import type { Database } from '../store/database.js';
import { knownPasses, storePasses } from '../store/passes.js';
import { digestOf } from '../system/digest.js';
import { statOrNothing } from '../system/inputs.js';

export interface PassQuery {
  /** All else that the result depends on, as JSON data. */
  tool: unknown;
  /** The files, folders and globs that the step declares. Like `files`, named from the context's folder. */
  inputs: readonly string[];
  files: readonly string[];
  /** Each file passes or fails by itself. Otherwise they do so all together. */
  perFile: boolean;
}

export interface PassLookup {
  /** The files that are not known to pass. Undefined when nothing is left to run. */
  remaining: readonly string[] | undefined;
  /** To be called if those then pass and nothing is changed. */
  store(): void;
}

export async function lookUpPasses(
  context: RepoContext,
  database: Database,
  query: PassQuery,
): Promise<PassLookup> {
  const inputs = await expandInputs(context, query.inputs);
  const units = query.perFile ? query.files.map((file) => [file]) : [query.files];
  const describe = (files: readonly string[]): string[][] =>
    files.map((file) => [file, contentOf(path.resolve(context.cwd, file))]);
  const currentKeys = (): string[] => {
    const shared = digest([query.tool, describe(inputs)]);
    return units.map((files) => digest([shared, describe(files)]));
  };
  const keys = currentKeys();
  const known = knownPasses(database, keys);
  const open = units.filter((_files, index) => !known.has(keys[index] as string));
  return {
    remaining: open.length > 0 ? open.flat() : undefined,
    // A file saved while the tool ran may not be the one that it passed.
    store: () =>
      storePasses(
        database,
        currentKeys().filter((key, index) => key === keys[index]),
      ),
  };
}

/** Tools read through links. */
export function contentOf(file: string): string {
  return statOrNothing(file)?.isFile() ? fingerprint(fs.realpathSync(file)) : 'no file';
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

function digest(value: unknown): string {
  return digestOf(JSON.stringify(value), 'base64url');
}
