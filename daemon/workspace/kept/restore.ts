import fs from 'node:fs';
import path from 'node:path';
import type { RepoContext } from '../../git/repository.js';
import { HookdError } from '../../system/errors.js';
import { flush } from '../disk/flush.js';
import { dropKept, keep, move, type Kept } from './versions.js';
import { remove } from '../layout.js';
import { makeFolders, moveAway, moveIn, rebuild } from '../disk/moves.js';
import { locate, lstat, wayTo } from '../disk/names.js';
import { sameContent, versionAt } from '../disk/version.js';

/** With the lock held: put a kept version into the work tree, and keep what it replaces. */
export async function restoreKept(context: RepoContext, kept: Kept): Promise<Kept | undefined> {
  const { repo } = context;
  const file = locate(repo.root, kept);
  const { missing, blocker } = wayTo(repo.root, kept);
  const refuse = (problem: string): never => {
    throw new HookdError(`Cannot restore ${kept.path}: ${problem}.`, {
      remedy: `Copy what you need from ${kept.file}.`,
    });
  };
  const current = versionAt(file);
  if (kept.reason === 'journal') refuse('it is not a file of the work tree');
  if (blocker) refuse(`${blocker.path} is not a folder`);
  if (current.kind === 'other') refuse('a folder is in its place');

  const keepReplaced = async (source: string): Promise<Kept | undefined> => {
    const version = versionAt(source);
    if (version.kind === 'absent' || sameContent(version, kept.content)) return undefined;
    return keep(repo, kept, { source, version }, 'replaced');
  };
  makeFolders(repo.root, missing, context.umask);
  const transit = fs.mkdtempSync(path.join(repo.root, '.hookd-'));
  const [incoming, outgoing] = [path.join(transit, 'incoming'), path.join(transit, 'outgoing')];
  let replaced: Kept | undefined;
  let placed = false;
  try {
    if (kept.content.sha256) rebuild(kept.file, kept.content, incoming);
    else move(kept.file, incoming);
    moveAway(file, outgoing);
    replaced = await keepReplaced(outgoing);
    placed = moveIn(incoming, file);
  } finally {
    // Should either of these fail, the folder stays, with all that is in it.
    const stranded = !placed && !replaced && lstat(outgoing) && !moveIn(outgoing, file);
    if (!placed && !kept.content.sha256 && lstat(incoming)) move(incoming, kept.file);
    if (!stranded) remove(transit);
  }
  if (!placed) refuse('it was saved just now');
  await flush([...(kept.content.kind === 'file' ? [file] : []), path.dirname(String(file))]);
  dropKept(repo, kept);
  return replaced;
}
