// Reads a repository's state from its files. Asking git would take a dozen processes for each action,
// and could refresh the index. These repositories are too small ever to be packed.
// A set of files is `{name: {mode, text}}`, with bytes as Latin-1 text.
import fs from 'node:fs';
import path from 'node:path';
import { inflateSync } from 'node:zlib';

export const SEPARATORS = { FIELD: '\x1f', RECORD: '\x1e' };

/** The refs, the index and the work tree. Commits that `commits` lacks are added to it. */
export function readState({ root, gitDir, commonDir, remote }, commits) {
  const refs = {
    ...readRefs(commonDir, 'heads', ''),
    ...readRefs(commonDir, 'tags', 'tags/'),
    ...readRefs(remote, 'heads', 'origin/'),
    ...readRefs(remote, 'tags', 'origin/tags/'),
  };
  const merging = path.join(gitDir, 'MERGE_HEAD');
  if (fs.existsSync(merging)) refs.MERGE_HEAD = fs.readFileSync(merging, 'utf8').trim();
  for (const id of Object.values(refs)) addCommit(commonDir, id, commits);
  return { refs, index: readIndex(gitDir, commonDir), tree: readWorkTree(root) };
}

/** What hook.sh noted since the last time, with the paths that differ between runs taken out. */
export function takeCalls({ calls, dir }) {
  const records = fs.readFileSync(calls, 'latin1').split(SEPARATORS.RECORD).slice(0, -1);
  fs.writeFileSync(calls, '');
  return records.map((record) => {
    const [hook, top, ...fields] = record.split(SEPARATORS.FIELD);
    const [cwd, variables, ...rest] = fields.map((field) =>
      field
        .replaceAll(top, '<top>')
        .replaceAll(dir, '<case>')
        .replace(/next-index-\d+/, 'next-index'),
    );
    const files = rest.flatMap((name, i) => (i % 2 ? [] : { name, text: rest[i + 1] }));
    return { hook, cwd, variables, files, elsewhere: !top.startsWith(dir) };
  });
}

export function readWorkTree(root, prefix = '', files = {}) {
  for (const entry of fs.readdirSync(path.join(root, prefix), { withFileTypes: true })) {
    const name = prefix + entry.name;
    const file = path.join(root, name);
    if (name === '.git') continue;
    if (entry.isDirectory()) readWorkTree(root, `${name}/`, files);
    else if (entry.isSymbolicLink()) files[name] = { mode: '120000', text: fs.readlinkSync(file) };
    else {
      const mode = fs.statSync(file).mode & 0o100 ? '100755' : '100644';
      files[name] = { mode, text: fs.readFileSync(file, 'latin1') };
    }
  }
  return files;
}

/** The sides of a conflict are named as git names them: `:2:a.txt`. See gitformat-index(5). */
export function readIndex(gitDir, commonDir) {
  const data = fs.readFileSync(path.join(gitDir, 'index'));
  const files = {};
  for (let left = data.readUInt32BE(8), at = 12; left > 0; left--) {
    const flags = data.readUInt16BE(at + 60);
    const isExtended = flags & 0x4000;
    const start = at + (isExtended ? 64 : 62);
    const end = data.indexOf(0, start);
    const side = (flags >> 12) & 3;
    const isIntent = isExtended && data.readUInt16BE(at + 62) & 0x2000;
    const mode = data.readUInt32BE(at + 24).toString(8);
    const id = data.toString('hex', at + 40, at + 60);
    files[(side ? `:${side}:` : '') + data.toString('utf8', start, end)] = isIntent
      ? { mode: 'intent to add', text: '' }
      : { mode, text: readObject(commonDir, id)?.toString('latin1') ?? '(no such object)' };
    at += (end - at + 8) & ~7;
  }
  return files;
}

function readRefs(gitDir, kind, prefix) {
  const folder = path.join(gitDir, 'refs', kind);
  if (!fs.existsSync(folder)) return {};
  const read = (name) => fs.readFileSync(path.join(folder, name), 'utf8').trim();
  return Object.fromEntries(fs.readdirSync(folder).map((name) => [prefix + name, read(name)]));
}

function addCommit(gitDir, id, commits) {
  if (commits[id]) return;
  const text = readObject(gitDir, id).toString('latin1');
  const parents = [...text.matchAll(/^parent (\w+)$/gm)].map(([, parent]) => parent);
  const message = text.slice(text.indexOf('\n\n') + 2);
  commits[id] = { parents, message, files: readTree(gitDir, /^tree (\w+)/.exec(text)[1]) };
  for (const parent of parents) addCommit(gitDir, parent, commits);
}

function readTree(gitDir, id, prefix = '', files = {}) {
  const data = readObject(gitDir, id) ?? Buffer.alloc(0);
  for (let at = 0; at < data.length;) {
    const end = data.indexOf(0, at);
    const [, mode, name] = /^(\d+) (.*)$/.exec(data.toString('utf8', at, end));
    at = end + 21;
    const child = data.toString('hex', end + 1, at);
    if (mode === '40000') readTree(gitDir, child, `${prefix}${name}/`, files);
    else files[prefix + name] = { mode, text: readObject(gitDir, child).toString('latin1') };
  }
  return files;
}

function readObject(gitDir, id) {
  const file = path.join(gitDir, 'objects', id.slice(0, 2), id.slice(2));
  if (!fs.existsSync(file)) return undefined;
  const data = inflateSync(fs.readFileSync(file));
  return data.subarray(data.indexOf(0) + 1);
}
