import fs from 'node:fs';
import path from 'node:path';
import { ensureEntry, entryKey, entryPath } from '../../../store/entries.js';
import { isBelow } from '../../../system/paths.js';
import { ConfigError, type Place } from '../../document/place.js';
import { documentOf, readText } from '../../document/read.js';
import type { ReadRequest } from '../../format.js';
import { digestOfPath, digestOfVariable, type Evaluation } from './evaluation.js';

const ATTEMPTS = 3;

/** What a Pkl file evaluates to. Pkl is started only when something it was made from has changed. */
export async function readPkl(file: string, name: string, request: ReadRequest): Promise<Place> {
  const { context, inputs, offline } = request;
  const { root } = context.repo;
  inputs.watch(file);
  requirePlainText(file, name);

  const isCurrent = ({ paths, variables }: Evaluation): boolean =>
    Object.entries(paths).every(([source, digest]) => digestOfPath(source) === digest) &&
    Object.entries(variables).every(
      ([key, digest]) => digestOfVariable(context.env[key]) === digest,
    );
  // No checkout can change a file outside the work tree: it is the user's own.
  const boundary = isBelow(root, file) ? root : path.parse(file).root;

  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const { data } = await ensureEntry<Evaluation>(context, {
      path: entryPath(context, 'evaluations', entryKey(path.basename(file), [file, boundary])),
      title: name,
      isUsable: (entry) => isCurrent(entry.data),
      async build(caller, folder) {
        // The result may hold the values of variables.
        fs.chmodSync(path.dirname(folder), 0o700);
        const { evaluate } = await import('./evaluate.js');
        return evaluate(caller, { file, name, boundary, offline });
      },
    });
    for (const source of Object.keys(data.paths)) inputs.watch(source);
    for (const key of Object.keys(data.variables)) request.watchVariable?.(key);
    // A file may have been saved meanwhile, or the work shared with a caller whose variables differ.
    if (isCurrent(data)) return documentOf(data.value, name);
  }
  throw new ConfigError(`${name} kept changing while it was evaluated.`, { remedy: 'Try again.' });
}

/** Pkl's own errors for these name neither the cause nor the remedy. */
function requirePlainText(file: string, name: string): void {
  if (Buffer.from(readText(file, name)).equals(fs.readFileSync(file))) return;
  throw new ConfigError(`${name} is not plain UTF-8, which is all that Pkl reads.`, {
    remedy: 'Save it as UTF-8 with no byte-order mark.',
  });
}
