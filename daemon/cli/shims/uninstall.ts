import fs from 'node:fs';
import path from 'node:path';
import { GIT_EVENTS } from '../../git/events.js';
import type { RepoContext } from '../../git/repository.js';
import { git, splitNul } from '../../git/run.js';
import { someOf } from '../../report/units.js';
import { lstatOrNothing, statOrNothing } from '../../system/inputs.js';
import { isBelow } from '../../system/paths.js';
import { namesIn } from '../../system/reading.js';
import { listHooks, listShims, placeShim, removeShim, type HookFile } from './files.js';
import {
  dropOwnFolder,
  foldersOf,
  isInWorkTree,
  namedFolder,
  shown,
  type FolderChoice,
  type Folders,
} from './folder.js';
import { forgetShim, hasCopy, stopReclaiming } from './reclaim.js';
import { DEFAULT_FOLDER, PASS_ONLY } from './script.js';
import { dropSettings, restoreHooksPath } from './settings.js';

export async function uninstallShims(
  context: RepoContext,
  { events, ...choice }: FolderChoice & { events?: readonly string[] },
  say: (line: string) => void,
): Promise<void> {
  const folders = await foldersOf(context);
  const { own, usual, earlier } = folders;
  const named = choice.gitDir || choice.scope ? namedFolder(context, folders, choice) : undefined;
  const isLocal = isInWorkTree(context, earlier) || earlier.startsWith(context.repo.commonDir);
  const searched = named ? [named] : [...new Set([own, usual, ...(isLocal ? [earlier] : [])])];

  const running = searched.flatMap(eventsRunIn);
  const removed = new Set(running.filter((event) => !events || events.includes(event)));
  if (running.some((event) => !removed.has(event))) {
    for (const folder of searched) {
      for (const event of events ?? []) handBack(folders, folder, event);
    }
  } else {
    // With no hooks left to run, there is nothing to warm or to pass on.
    for (const folder of searched) {
      const back = await clearFolder(context, folder);
      for (const owner of new Set(back.map(ownerOf))) {
        const names = back.filter((hook) => ownerOf(hook) === owner).map(({ event }) => event);
        say(`${owner} ${someOf(names)} ${names.length > 1 ? 'hooks are' : 'hook is'} back.`);
      }
    }
    if (!named) await leaveRepository(context, folders, say);
  }
  say(
    removed.size > 0
      ? `Removed ${[...removed].join(', ')}.`
      : 'There was no shim of hookd to remove.',
  );
}

/** Remove all that hookd put in a folder. Returns the hooks that are back. */
export async function clearFolder(context: RepoContext, folder: string): Promise<HookFile[]> {
  if (!statOrNothing(folder)) return [];
  stopReclaiming(folder);
  const committed = await committedShims(context, folder);
  return GIT_EVENTS.flatMap((event) =>
    committed.includes(event) ? [] : (removeShim(folder, event) ?? []),
  );
}

/** A shim that the project has added to git is the project's to remove. */
async function committedShims(context: RepoContext, folder: string): Promise<string[]> {
  const real = fs.realpathSync(folder);
  const mayBeTracked = isInWorkTree(context, real) && isBelow(context.repo.root, real);
  if (!mayBeTracked || listShims(real).length === 0) return [];
  const list = async (...flags: string[]): Promise<string[]> =>
    splitNul(await git({ ...context, cwd: real }, ['ls-files', '-z', ...flags]));
  const modified = await list('--modified');
  return (await list()).filter((name) => !modified.includes(name));
}

function ownerOf(hook: HookFile): string {
  return hook.owner === 'manager' ? `${hook.manager.name}'s` : 'Your earlier';
}

/** How a shim in hookd's own folder names the folder that git used before. */
export function beforeOf({ earlier, usual, setting }: Folders): string {
  if (earlier === usual || !setting) return DEFAULT_FOLDER;
  // As git does, so that each worktree runs its own copy.
  return setting.value.startsWith('~') ? earlier : setting.value.replace(/\/$/, '');
}

function eventsRunIn(folder: string): string[] {
  const shims = listShims(folder).filter(({ shim }) => shim.role === 'run');
  return GIT_EVENTS.filter(
    (event) => hasCopy(folder, event) || shims.some((hook) => hook.event === event),
  );
}

/** Give one event back. For as long as git uses hookd's own folder, that takes a shim. */
function handBack(folders: Folders, folder: string, event: string): void {
  forgetShim(folder, event);
  if (folder !== folders.own) removeShim(folder, event);
  else if (folder === folders.active) {
    placeShim(folder, { event, options: [PASS_ONLY], before: beforeOf(folders) });
  }
}

async function leaveRepository(
  context: RepoContext,
  { own, usual, earlier, active, setting }: Folders,
  say: (line: string) => void,
): Promise<void> {
  await dropOwnFolder(context);
  await dropSettings(context);
  const restored = await restoreHooksPath(context);
  if (restored) say(`Set core.hooksPath back to ${restored}.`);
  if (active === own) {
    say(`Git looks for hooks in ${setting?.value ?? shown(context, usual)} again.`);
  }

  // Another tool may have installed a hook where git looked, which was hookd's folder.
  for (const { event, file } of listHooks(own)) {
    const place = path.join(usual, event);
    if (earlier === usual && !isInWorkTree(context, usual) && !lstatOrNothing(place)) {
      fs.mkdirSync(usual, { recursive: true });
      fs.renameSync(file, place);
    } else say(`${shown(context, file)} is not hookd's, and git no longer runs it.`);
  }
  for (const folder of [own, path.dirname(own)]) {
    if (lstatOrNothing(folder) && namesIn(folder).length === 0) fs.rmdirSync(folder);
  }
}
