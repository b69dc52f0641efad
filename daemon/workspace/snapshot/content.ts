// What a snapshot holds. Names here are latin1 strings, which keep every byte of a file name.
import fs from 'node:fs';
import path from 'node:path';
import type { RepoContext } from '../../git/repository.js';
import { git, splitNul, tryGit } from '../../git/run.js';
import { refreshIndex } from '../../git/staging.js';
import { SUBMODULE_MODE } from '../../git/status.js';
import { statOrNothing } from '../../system/inputs.js';
import { foldersHolding } from '../../system/paths.js';
import type { SnapshotFolder } from './folder.js';
import { confineLink, syncFiles, type Role } from './sync.js';

const SYMLINK_MODE = '120000';
const IGNORED = ['ls-files', '--others', '--ignored', '--exclude-standard', '--directory'];

/** The user's files as they are, byte for byte, and an index with the same entries. */
export async function copyWorkTree(
  real: RepoContext,
  snapshot: RepoContext,
  folder: SnapshotFolder,
): Promise<void> {
  const [records, own, untracked, ignored] = await Promise.all([
    list(real, ['ls-files', '--stage']),
    list(snapshot, ['ls-files', '--stage']),
    list(real, ['ls-files', '--others', '--exclude-standard']),
    list(real, IGNORED),
  ]);
  const roles = new Map<string, Role>();
  const copied = [
    ...records.filter((record) => !record.startsWith(SUBMODULE_MODE)).map(nameOf),
    ...(await submoduleFiles(real, records)),
    // A name that ends in a slash is another repository.
    ...untracked.filter((name) => !name.endsWith('/')),
  ];
  for (const name of copied) roles.set(name, 'copy');
  addIgnored(snapshot, roles, ignored);
  syncFiles(real.repo.root, folder, roles);

  const [wanted, present] = [new Set(records), new Set(own)];
  const noEntry = `0 ${'0'.repeat(real.repo.objectFormat === 'sha256' ? 64 : 40)}\t`;
  const gone = new Set(own.filter((record) => !wanted.has(record)).map(nameOf));
  const lines = [
    ...[...gone].map((name) => noEntry + name),
    ...records.filter((record) => !present.has(record) || gone.has(nameOf(record))),
  ];
  if (lines.length > 0) {
    const input = Buffer.from(`${lines.join('\0')}\0`, 'latin1');
    await git(snapshot, ['update-index', '-z', '--index-info'], { input });
  }
  await refreshIndex(snapshot, snapshot.indexFile);
}

/** A checkout of `commit`. Of the `named` files that it lacks, the work tree's are copied in. */
export async function copyCommit(
  real: RepoContext,
  snapshot: RepoContext,
  folder: SnapshotFolder,
  commit: string,
  named: readonly string[],
): Promise<void> {
  const [records, ignored] = await Promise.all([
    list(real, ['ls-tree', '-r', '--full-tree'], commit),
    real.repo.bare ? [] : list(real, IGNORED),
  ]);
  const roles = new Map<string, Role>();
  for (const name of named) {
    if (statOrNothing(path.join(real.repo.root, name))?.isFile()) {
      roles.set(Buffer.from(name).toString('latin1'), 'copy');
    }
  }
  for (const name of await submoduleFiles(real, records)) roles.set(name, 'copy');
  for (const record of records) {
    if (!record.startsWith(SUBMODULE_MODE)) roles.set(nameOf(record), 'from-git');
  }
  addIgnored(snapshot, roles, ignored);
  syncFiles(real.repo.root, folder, roles);
  await git(snapshot, ['read-tree', '--reset', '-u', commit]);
  for (const record of records.filter((each) => each.startsWith(SYMLINK_MODE))) {
    confineLink(real.repo.root, folder.root, Buffer.from(nameOf(record), 'latin1').toString());
  }
}

/** Ignored paths hold what tools need, such as node_modules. One that the snapshot has itself is left out. */
function addIgnored(snapshot: RepoContext, roles: Map<string, Role>, ignored: string[]): void {
  const taken = foldersHolding(roles.keys());
  const names = ignored
    .map((name) => name.replace(/\/$/, ''))
    .filter((name) => !roles.has(name) && !taken.has(name));
  for (const name of names) roles.set(name, 'ignored');
  // A pattern such as `node_modules/` does not match the link that stands for that folder.
  const patterns = names.map((name) => `\n/${name.replace(/[\\*?[ \n]/g, '\\$&')}`);
  const exclude = path.join(snapshot.repo.gitDir, 'info', 'exclude');
  fs.mkdirSync(path.dirname(exclude), { recursive: true });
  fs.appendFileSync(exclude, `${patterns.join('')}\n`, 'latin1');
}

/** The files of the submodules among `records`, as the work tree has them. */
async function submoduleFiles(real: RepoContext, records: readonly string[]): Promise<string[]> {
  const prefixes = records
    .filter((record) => record.startsWith(SUBMODULE_MODE))
    .map((record) => `${nameOf(record)}/`);
  if (prefixes.length === 0) return [];
  const { stdout } = await tryGit(real, ['ls-files', '-z', '--recurse-submodules']);
  return splitNul(stdout, 'latin1').filter((name) => prefixes.some((p) => name.startsWith(p)));
}

async function list(
  context: RepoContext,
  args: string[],
  ...operands: string[]
): Promise<string[]> {
  return splitNul(await git(context, [...args, '-z', ...operands]), 'latin1');
}

function nameOf(record: string): string {
  return record.slice(record.indexOf('\t') + 1);
}
