import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { checkOutInto } from '../../git/checkout.js';
import type { RepoContext } from '../../git/repository.js';
import { SUBMODULE_MODE, type StatusEntry } from '../../git/status.js';
import { flush } from '../disk/flush.js';
import { JOURNAL_FILE, JOURNAL_VERSION, readHead, type Entry, type Journal } from './journal.js';
import { makeScratch, placeOf, remove, sweepScratch } from '../layout.js';
import { sameMount } from '../disk/moves.js';
import { bytesOf, locate, nameFrom, wayTo, type Name } from '../disk/names.js';
import { register, unregister } from './registry.js';
import { ABSENT, isExecutable, modeWith, versionAt } from '../disk/version.js';

/** The paths whose content in the work tree is not what is staged. */
export function namesToHide(entries: readonly StatusEntry[]): Name[] {
  // After `git add -N` there is no staged content to show, and a submodule is never touched.
  return entries
    .filter(({ unstaged }) => unstaged === 'M' || unstaged === 'T' || unstaged === 'D')
    .filter(({ indexMode }) => indexMode !== SUBMODULE_MODE && indexMode !== '000000')
    .map((entry) => nameFrom(entry.rawPath ?? Buffer.from(entry.path)));
}

/** The paths that `git add -N` has marked to be added later. */
export function intentToAddNames(entries: readonly StatusEntry[]): Name[] {
  return entries
    .filter(({ unstaged }) => unstaged === 'A')
    .map((entry) => nameFrom(entry.rawPath ?? Buffer.from(entry.path)));
}

/** Put both versions of each path, and the journal, on disk. The work tree is only read. */
export async function save(
  context: RepoContext,
  names: readonly Name[],
  intentToAdd: Name[],
): Promise<Journal> {
  const { repo } = context;
  const folder = placeOf(repo, 'journal');
  let draft = makeScratch(repo);
  try {
    sweepScratch(repo);
    const journal = await writeDraft(context, names, intentToAdd, draft);
    const record = register(context.env, repo);
    fs.renameSync(draft, folder);
    draft = folder;
    // The staged copies are in git, and are checked against their hashes before use.
    const saved = journal.entries.map((_, index) => path.join(folder, `${index}.saved`));
    const folders = [folder, path.dirname(folder), repo.gitDir];
    await flush([...saved, path.join(folder, JOURNAL_FILE), ...folders, ...record]);
    return journal;
  } catch (error) {
    remove(draft);
    unregister(context.env, repo);
    throw error;
  }
}

async function writeDraft(
  context: RepoContext,
  names: readonly Name[],
  intentToAdd: Name[],
  draft: string,
): Promise<Journal> {
  const { repo } = context;
  const tree = path.join(draft, 'tree');
  await checkOutInto(context, names.map(bytesOf), tree);

  const ways = names.map((name) => wayTo(repo.root, name));
  const entries: Entry[] = [];
  const copy = (kind: string): string => path.join(draft, `${entries.length}.${kind}`);
  for (const name of distinct(ways.flatMap(({ blocker }) => blocker ?? []))) {
    const saved = versionAt(locate(repo.root, name), copy('saved'));
    entries.push({ ...name, saved, staged: ABSENT });
  }
  for (const [index, name] of names.entries()) {
    const saved = ways[index]?.blocker ? ABSENT : versionAt(locate(repo.root, name), copy('saved'));
    const staged = versionAt(locate(tree, name), copy('staged'));
    // A private file stays private while its staged content is shown.
    if (staged.kind === 'file' && saved.kind === 'file') {
      staged.mode = modeWith(saved, isExecutable(staged));
    }
    entries.push({ ...name, saved, staged });
  }
  remove(tree);

  const journal: Journal = {
    version: JOURNAL_VERSION,
    created: new Date().toISOString(),
    head: readHead(repo),
    ...(!sameMount(draft, repo.root) && { transit: `.hookd-${randomBytes(6).toString('hex')}` }),
    entries,
    folders: distinct(ways.flatMap(({ missing }) => missing)),
    ...(intentToAdd.length > 0 && { intentToAdd }),
  };
  fs.writeFileSync(path.join(draft, JOURNAL_FILE), JSON.stringify(journal, null, 2), {
    mode: 0o600,
  });
  return journal;
}

function distinct(names: readonly Name[]): Name[] {
  return [...new Map(names.map((name) => [JSON.stringify(name), name])).values()];
}
