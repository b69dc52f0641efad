import fs from 'node:fs';
import path from 'node:path';
import type { RunContext } from '../system/context.js';
import { namesIn } from '../system/reading.js';
import { entryKey, entryPath } from './entries.js';
import { hookdFolders } from './folders.js';

const FORMAT = 1;

/** A config file that uses the store. `gc` keeps what its users still need. */
export type User =
  /** A list of hook repositories, to be read again. `dir` is its project's, within `root`. */
  | { file: string; root: string; dir: string }
  /** A config that was read in part from these entries. */
  | { file: string; entries: string[] };

type Caller = Pick<RunContext, 'env'>;

export function recordUser(context: Caller, user: User): void {
  const record = recordOf(context, 'root' in user ? user : user.file);
  const text = JSON.stringify({ format: FORMAT, user });
  try {
    if (fs.existsSync(record) && fs.readFileSync(record, 'utf8') === text) return;
    fs.mkdirSync(path.dirname(record), { recursive: true });
    fs.writeFileSync(record, text);
  } catch {
    return; // A read-only cache still serves, and nothing can be collected from it.
  }
}

/** Record the clones, if any, that hold one of the `inputs` of the config in `file`. */
export function recordClones(context: Caller, file: string, inputs: readonly string[]): void {
  const clones = entryPath(context, 'clones', '') + path.sep;
  const entries = inputs
    .filter((input) => input.startsWith(clones))
    .map((input) => clones + input.slice(clones.length).split(path.sep)[0]);
  if (entries.length > 0 || fs.existsSync(recordOf(context, file))) {
    recordUser(context, { file, entries });
  }
}

/** Each user with the file that records it. `user` is absent where that cannot be read. */
export function listUsers(context: Caller): { record: string; user?: User }[] {
  const folder = usersFolder(context);
  return namesIn(folder).map((name) => {
    const record = path.join(folder, name);
    try {
      const { format, user } = JSON.parse(fs.readFileSync(record, 'utf8'));
      return format === FORMAT ? { record, user } : { record };
    } catch {
      return { record };
    }
  });
}

function recordOf(context: Caller, identity: unknown): string {
  return path.join(usersFolder(context), `${entryKey('user', identity)}.json`);
}

function usersFolder({ env }: Caller): string {
  return path.join(hookdFolders(env).cache, 'users');
}
