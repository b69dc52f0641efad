import path from 'node:path';
import { cloneInto, withoutPassword } from '../git/clone.js';
import type { RepoContext } from '../git/repository.js';
import type { RunContext } from '../system/context.js';
import { statOrNothing } from '../system/inputs.js';
import { ensureEntry, entryKey, entryPath, listEntries, readEntry, type Entry } from './entries.js';

/** A hook repository at one revision. */
export interface Source {
  url: string;
  rev: string;
}

type Caller = Pick<RunContext, 'cwd' | 'env'> & Partial<Pick<RepoContext, 'repo'>>;

/** The folder that holds `source`, cloned on first use. Nothing may be written there. */
export async function cloneAt(context: RunContext, source: Source): Promise<string> {
  const located = locateSource(context, source);
  const shown = { url: withoutPassword(located.url), rev: located.rev };
  const title = `${shown.url} at ${shown.rev}`;
  const entry = await ensureEntry(context, {
    path: clonePath(context, source),
    title,
    async build(context, folder) {
      context.notify({ level: 'info', message: `Cloning ${title}.` });
      await cloneInto(context, folder, located);
      return shown;
    },
  });
  return entry.folder;
}

/** The folder that holds `source`, if it has been cloned. */
export function existingClone(context: Caller, source: Source): string | undefined {
  return readEntry(clonePath(context, source))?.folder;
}

export function listClones(context: Pick<RunContext, 'env'>): Entry<Source>[] {
  return listEntries(context, 'clones');
}

/** The `path` of the entry that holds, or would hold, `source`. */
export function clonePath(context: Caller, source: Source): string {
  const { url, rev } = locateSource(context, source);
  const label = path.basename(withoutPassword(url), '.git');
  return entryPath(context, 'clones', entryKey(label, [url, rev]));
}

/** A relative path is taken from the repository's root. Anything else is left for git to read. */
export function locateSource(context: Caller, { url, rev }: Source): Source {
  if (url.includes('://')) return { url, rev };
  const local = path.resolve(context.repo?.root ?? context.cwd, url);
  return { url: /^\.\.?(\/|$)/.test(url) || statOrNothing(local) ? local : url, rev };
}
