import { isUtf8 } from 'node:buffer';
import fs from 'node:fs';
import { LRUCache } from 'lru-cache';
import { reading } from '../../system/reading.js';
import type { RepoContext, Repository } from '../repository.js';
import type { StatusEntry } from '../status.js';
import { headFromFiles } from '../versions.js';
import { readObject } from './objects.js';

const FOLDER = '40000';
const INDEX_TAIL_BYTES = 16 * 1024;

interface TreeEntry {
  mode: string;
  id: string;
}

/** By name, in latin1. */
type TreeEntries = ReadonlyMap<string, TreeEntry>;

/** What is staged, as trees. */
export interface StagedTrees {
  /** What `readStaged` gives. */
  changes: StatusEntry[];
  /** The index's entry for a path. */
  entryOf(file: string): TreeEntry | undefined;
}

// An id names the same object for ever, so none of these goes stale.
const trees = new LRUCache<string, TreeEntries>({ max: 64 });
const treesOfCommits = new LRUCache<string, string>({ max: 64 });
let lastComparison: { key: string; changes: readonly StatusEntry[] | undefined } | undefined;

class LeftToGit extends Error {}

/**
 * Before git fires a commit's hooks it writes the index's trees, and notes the top one in the
 * index. Comparing that with HEAD's reads only the folders that changed. Undefined if there is no
 * such note, as after `git add`, with unmerged paths or with intent-to-add, or past `most` changes.
 */
export function stagedTrees(context: RepoContext, most: number): StagedTrees | undefined {
  const { repo } = context;
  const before = treeOfHead(repo);
  const after = before && treeOfIndex(context);
  if (!before || !after) return undefined;

  const entryOf = (file: string): TreeEntry | undefined =>
    Buffer.from(file)
      .toString('latin1')
      .split('/')
      .reduce<TreeEntry | undefined>(
        (entry, name) =>
          entry?.mode === FOLDER
            ? unlessLeftToGit(() => readTree(repo, entry.id).get(name))
            : undefined,
        { mode: FOLDER, id: after },
      );
  const changes = compareTrees(repo, before, after, most);
  return changes && { changes: [...changes], entryOf };
}

export function treeOfHead(repo: Repository): string | undefined {
  const head = headFromFiles(repo);
  if (!head) return undefined;
  const tree =
    treesOfCommits.get(head) ??
    /^tree (\w+)/.exec(readObject(repo, 'commit', head)?.toString('latin1', 0, 80) ?? '')?.[1];
  if (tree) treesOfCommits.set(head, tree);
  return tree;
}

/** In the index's order. Undefined past `most` changes. */
export function compareTrees(
  repo: Repository,
  before: string,
  after: string,
  most: number,
): readonly StatusEntry[] | undefined {
  // A commit asks twice: for its files, and for whether a nested config has come or gone.
  const key = `${before} ${after} ${most}`;
  if (lastComparison?.key !== key || !lastComparison.changes) {
    lastComparison = { key, changes: findChanges(repo, before, after, most) };
  }
  return lastComparison.changes;
}

function findChanges(
  repo: Repository,
  before: string,
  after: string,
  most: number,
): StatusEntry[] | undefined {
  const changes: StatusEntry[] = [];
  const compare = (folder: string, oldId: string | undefined, newId: string | undefined): void => {
    const [olds, news] = [readTree(repo, oldId), readTree(repo, newId)];
    const visit = (name: string, old: TreeEntry | undefined, now: TreeEntry | undefined): void => {
      if (old?.id === now?.id && old?.mode === now?.mode) return;
      const [oldTree, newTree] = [old, now].map((entry) =>
        entry?.mode === FOLDER ? entry.id : undefined,
      );
      if (oldTree || newTree) compare(`${folder}${name}/`, oldTree, newTree);
      const change = changeOf(folder + name, oldTree ? undefined : old, newTree ? undefined : now);
      if (change && changes.push(change) > most) throw new LeftToGit();
    };
    news.forEach((now, name) => visit(name, olds.get(name), now));
    olds.forEach((old, name) => news.has(name) || visit(name, old, undefined));
  };
  return unlessLeftToGit(() => {
    compare('', before, after);
    changes.sort((a, b) => (a.path < b.path ? -1 : 1));
    return changes.map((change) => ({ ...change, path: decode(change.path) }));
  });
}

function changeOf(
  path: string,
  old: TreeEntry | undefined,
  now: TreeEntry | undefined,
): StatusEntry | undefined {
  if (!now) {
    return (
      old && {
        path,
        staged: 'D',
        unstaged: '.',
        indexMode: '000000',
        indexId: '0'.repeat(old.id.length),
      }
    );
  }
  // Old trees can hold modes that git reads as others.
  if (old && !/^(100644|100755|120000|160000)$/.test(old.mode)) throw new LeftToGit();
  const staged = !old ? 'A' : old.mode.slice(0, 2) === now.mode.slice(0, 2) ? 'M' : 'T';
  return { path, staged, unstaged: '.', indexMode: now.mode, indexId: now.id };
}

function readTree(repo: Repository, id: string | undefined): TreeEntries {
  const known = id === undefined ? new Map() : trees.get(id);
  if (known || id === undefined) return known as TreeEntries;
  const bytes = readObject(repo, 'tree', id);
  if (!bytes) throw new LeftToGit();
  const [text, hex] = [bytes.toString('latin1'), bytes.toString('hex')];
  const entries = new Map<string, TreeEntry>();
  for (let at = 0, end; at < text.length; at = end + id.length / 2) {
    const space = text.indexOf(' ', at);
    end = text.indexOf('\0', at) + 1;
    if (space < 0 || end <= space || text[at] === '0') throw new LeftToGit();
    entries.set(text.slice(space + 1, end - 1), {
      mode: text.slice(at, space),
      id: hex.slice(2 * end, 2 * end + id.length),
    });
  }
  trees.set(id, entries);
  return entries;
}

/** The first record of the index's `TREE` extension, if it covers every entry. See gitformat-index(5). */
export function treeOfIndex({ indexFile, repo }: RepoContext): string | undefined {
  if (!fs.existsSync(indexFile)) return undefined;
  const idBytes = repo.objectFormat === 'sha256' ? 32 : 20;
  return reading(indexFile, (read, size) => {
    const head = read(0, 12);
    if (head.length < 12) return undefined;
    const opening = Buffer.from(`\0${head.readUInt32BE(8)} `);
    // Extensions follow the entries, so look from the end, and further back only if need be.
    for (let length = INDEX_TAIL_BYTES; length < 8 * size + INDEX_TAIL_BYTES; length *= 8) {
      const tail = read(Math.max(0, size - length), length);
      for (let at = tail.lastIndexOf('TREE'); at > 0; at = tail.lastIndexOf('TREE', at - 1)) {
        let end = at;
        while (end + 8 <= tail.length - idBytes) end += 8 + tail.readUInt32BE(end + 4);
        if (end !== tail.length - idBytes) continue;
        if (!tail.subarray(at + 8, at + 8 + opening.length).equals(opening)) return undefined;
        const start = tail.indexOf('\n', at + 8) + 1;
        return tail.toString('hex', start, start + idBytes);
      }
    }
    return undefined;
  });
}

function decode(latin1: string): string {
  const bytes = Buffer.from(latin1, 'latin1');
  if (!isUtf8(bytes)) throw new LeftToGit();
  return bytes.toString();
}

function unlessLeftToGit<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof LeftToGit) return undefined;
    throw error;
  }
}
