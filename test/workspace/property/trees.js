// Work trees in every state that git can report, described as data and built with real git.
import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { FIXERS } from './play.js';

const NAMES = ['a.txt', 'b c.txt', 'd/e.txt', 'd/f/g.txt', 'h/-i', 'h/é"*\n.txt', 'HEAD'];
const TEXT = {
  lf: (lines) => `${lines.join('\n')}\n`,
  crlf: (lines) => `${lines.join('\r\n')}\r\n`,
  unterminated: (lines) => lines.join('\n'),
  latin1: (lines) => `caf\xe9\n${lines.join('\n')}\n`,
  binary: (lines) => `\0\xff\n${lines.join('\n')}\n`,
};

// What the user does after staging.
const CHANGES = {
  none() {},
  edit: (file, spec) => write(file, spec, true),
  delete: (file) => fs.rmSync(file),
  mode: (file, spec) => spec.type !== 'symlink' && fs.chmodSync(file, 0o750),
  symlink(file) {
    fs.rmSync(file);
    fs.symlinkSync('elsewhere', file);
  },
  folder(file) {
    fs.rmSync(file);
    fs.mkdirSync(file);
    fs.writeFileSync(path.join(file, 'untracked'), 'inside\n');
  },
};

const fileSpec = fc.record({
  name: fc.constantFrom(...NAMES),
  type: fc.constantFrom('symlink', 'lf', ...Object.keys(TEXT)),
  staged: fc.boolean(),
  change: fc.constantFrom('edit', 'edit', 'edit', 'edit', ...Object.keys(CHANGES)),
  line: fc.integer({ min: 0, max: 11 }),
  fixer: fc.constantFrom(undefined, undefined, ...Object.keys(FIXERS)),
});

export const treeSpec = fc.record({
  files: fc.uniqueArray(fileSpec, { selector: ({ name }) => name, minLength: 1, maxLength: 5 }),
  autocrlf: fc.constantFrom('false', 'false', 'true', 'input'),
  firstCommit: fc.boolean(),
  folderBecomes: fc.constantFrom(undefined, undefined, undefined, 'nothing', 'file', 'symlink'),
});

export function buildTree(sandbox, { files, autocrlf = 'false', firstCommit, folderBecomes }) {
  const repo = sandbox.repo(undefined, { name: 'pattern', init: ['--template='] });
  fs.appendFileSync(repo.path('.git/config'), `[core]\nautocrlf = ${autocrlf}\n`);
  if (!firstCommit) {
    for (const spec of files) write(repo.path(spec.name), { ...spec, staged: false }, false);
    repo.git('add', '-A');
    repo.git('commit', '-qm', 'first');
  }
  for (const spec of files) write(repo.path(spec.name), spec, false);
  repo.git('add', '-A');
  for (const spec of files) CHANGES[spec.change](repo.path(spec.name), spec);
  repo.write({ 'other/e.txt': 'untracked\n' });
  if (folderBecomes) fs.rmSync(repo.path('d'), { recursive: true, force: true });
  if (folderBecomes === 'file') repo.write({ d: 'was a folder\n' });
  if (folderBecomes === 'symlink') fs.symlinkSync('other', repo.path('d'));
  return repo;
}

function write(file, { type, staged, line }, edited) {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.rmSync(file, { force: true });
  if (type === 'symlink') return fs.symlinkSync(`target-${staged}-${edited}`, file);
  const lines = Array.from({ length: 12 }, (_, index) => `line${index}`);
  if (staged) lines[8] += ' staged';
  if (edited) lines[line] += ' unstaged';
  fs.writeFileSync(file, TEXT[type](lines), 'latin1');
}

/** `{name: {kind, mode, text}}` for everything below `root` but git's own folder. */
export function snapshot(root, prefix = '') {
  const found = {};
  for (const entry of fs.readdirSync(path.join(root, prefix))) {
    if (entry === '.git') continue;
    const name = path.join(prefix, entry);
    const file = path.join(root, name);
    const stat = fs.lstatSync(file);
    if (stat.isDirectory()) {
      Object.assign(found, { [name]: { kind: 'folder' } }, snapshot(root, name));
    } else if (stat.isSymbolicLink()) {
      found[name] = { kind: 'symlink', text: fs.readlinkSync(file) };
    } else found[name] = { kind: 'file', mode: stat.mode, text: fs.readFileSync(file, 'latin1') };
  }
  return found;
}
