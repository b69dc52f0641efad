import fs from 'node:fs';
import { basename } from 'node:path';
import { HookList } from '../../../api-schema/config/pre-commit.js';
import { inFolder } from '../../git/repository.js';
import { environmentPath, generalPath, listEnvironments } from '../../languages/index.js';
import { clonePath, existingClone, listClones } from '../../store/clones.js';
import { listEntries, removeEntry, removeUnfinished, type Entry } from '../../store/entries.js';
import { sizeOf } from '../../store/upkeep.js';
import { listUsers, type User } from '../../store/users.js';
import type { RunContext } from '../../system/context.js';
import { HookdError } from '../../system/errors.js';
import type { StoredTool } from '../../toolchains/stored.js';
import { check } from '../document/check.js';
import { readDocument } from '../document/read.js';
import { fetchManifest } from '../pre-commit/manifest.js';
import { listingsOf } from '../pre-commit/project.js';
import { fromManifest, resolveLocal, sourceOf } from '../pre-commit/resolve.js';
import { rootedAt } from '../validate.js';

export interface Removal {
  kind: 'clone' | 'environment' | 'toolchain' | 'cached result';
  title: string;
  bytes: number;
}

type Candidate = Omit<Removal, 'bytes'> & { path: string };

const IDLE_MS = 30 * 24 * 60 * 60 * 1000;

/** Remove from the store what no config still uses. It needs no network. */
export async function collectGarbage(context: RunContext, dryRun: boolean): Promise<Removal[]> {
  // Listed first, so that what a run installs from here on is not among them.
  const entries = [
    ...listClones(context).map(({ path, data }) => {
      return { path, kind: 'clone' as const, title: `${data.url} at ${data.rev}` };
    }),
    ...listEnvironments(context).map(({ path, data }) => {
      return { path, kind: 'environment' as const, title: data.title };
    }),
  ];
  const used = new Set<string>();
  for (const { record, user } of listUsers(context)) {
    if (user && fs.existsSync(user.file)) {
      for (const entry of await entriesOf(context, user)) used.add(entry);
    } else if (!dryRun) fs.rmSync(record, { force: true });
  }
  // Which Python a project uses depends on who commits, and from where, so recent use must tell.
  for (const entry of listEnvironments(context)) {
    if (used.has(entry.data.general ?? '') && !isIdle(entry)) used.add(entry.path);
  }
  const removals: Removal[] = [];
  const unused = entries.filter((entry) => !used.has(entry.path));
  for (const { path, kind, title } of [...unused, ...idleEntries(context, unused)]) {
    const bytes = sizeOf(path);
    if (dryRun || (await removeEntry(path))) removals.push({ kind, title, bytes });
  }
  if (!dryRun) await removeUnfinished(context);
  return removals;
}

function isIdle({ lastUsed }: Entry<unknown>): boolean {
  return Date.now() - lastUsed.getTime() > IDLE_MS;
}

/** Nothing records who wants these, so they go by their last use. */
function idleEntries(context: RunContext, removed: readonly { path: string }[]): Candidate[] {
  const tools = listEntries<StoredTool>(context, 'toolchains');
  const staying = [
    ...listEnvironments(context).filter(
      (entry) => !removed.some(({ path }) => path === entry.path),
    ),
    ...tools.filter((tool) => !isIdle(tool)),
  ];
  const needed = staying.flatMap(({ data }) => Object.keys(data.vitalFiles));
  const results = [...listEntries(context, 'evaluations'), ...listEntries(context, 'probes')];
  return [
    ...tools
      .filter((tool) => isIdle(tool) && !needed.some((file) => file.startsWith(tool.folder)))
      .map(({ path, data }) => {
        return { path, kind: 'toolchain' as const, title: `${data.name} ${data.version}` };
      }),
    ...results.filter(isIdle).map(({ path }) => {
      return { path, kind: 'cached result' as const, title: basename(path) };
    }),
  ];
}

/** The paths of the store's entries that a config uses. Where it is broken, it uses none. */
export async function entriesOf(caller: RunContext, user: User): Promise<string[]> {
  if ('entries' in user) return user.entries;
  const context = rootedAt(caller, user.root);
  const place = await unlessBroken(() => readDocument(user.file, user.file));
  const config = place && (await unlessBroken(async () => check(place, HookList, () => {})));
  if (!place || !config) return [];

  const project = { ...user, config, place };
  const entries: string[] = [];
  for (const listing of listingsOf(project)) {
    const source = sourceOf(context, project, listing.repo);
    if (source ? !existingClone(context, source) : listing.repo.repo !== 'local') continue;
    if (source) entries.push(clonePath(context, source));
    const hook = await unlessBroken(async () =>
      source
        ? fromManifest(context, listing, source, await fetchManifest(context, source))
        : resolveLocal(context, listing),
    );
    const spec = hook?.action.kind === 'program' && hook.action.environment;
    const inside = inFolder(context, user.dir);
    if (spec) entries.push(environmentPath(inside, spec), generalPath(inside, spec));
  }
  return entries;
}

async function unlessBroken<T>(read: () => Promise<T>): Promise<T | undefined> {
  try {
    return await read();
  } catch (error) {
    if (error instanceof HookdError) return undefined;
    throw error;
  }
}
