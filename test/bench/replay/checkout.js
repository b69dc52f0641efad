// The checkout that is replayed, and the copy of it that each tool gets.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { isAtOrBelow } from '../../../dist/daemon/system/paths.js';
import { expect } from '../measure.js';

/** A reason not to replay that the user can mend. Its message says how. */
export class SetupError extends Error {}

export function checkCheckout(dir) {
  // A copy of a linked worktree or of a submodule would commit to the original's repository.
  if (!fs.existsSync(`${dir}/.git/HEAD`) || fs.lstatSync(`${dir}/.git`).isSymbolicLink()) {
    throw new SetupError(
      `${dir} is not the root of a clone. Make one with \`git clone\`, install its dependencies, and name that.`,
    );
  }
  const changes = readGit(dir, 'status', '--porcelain', '--untracked-files=normal');
  if (changes) {
    throw new SetupError(
      `${dir} has uncommitted work, which a replay would leave out:\n${changes}` +
        'Commit it, or replay a fresh clone.',
    );
  }
}

export function readGit(dir, ...args) {
  return execFileSync('git', ['--no-optional-locks', ...args], {
    cwd: dir,
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });
}

/**
 * A copy with its dependencies and no hooks. In one shared folder, the second tool to commit would
 * find the caches that the first had just filled, such as mypy's.
 */
export function copyCheckout(sandbox, dir, name) {
  const original = fs.realpathSync(dir);
  const copy = sandbox.folder(name);
  expect(copy.run(['cp', '-a', `${original}/.`, '.']), 0, `Copying ${dir}`);
  relocateFiles(copy, original);
  relocateLinks(copy, original);
  for (const folder of ['hooks', 'hookd', 'worktrees']) {
    fs.rmSync(copy.path(`.git/${folder}`), { recursive: true, force: true });
  }
  fs.mkdirSync(copy.path('.git/hooks'));
  for (const key of ['core.hooksPath', 'core.worktree']) {
    copy.run(['git', 'config', '--unset-all', key]);
  }
  copy.git('config', 'commit.gpgSign', 'false');
  // A branch of its own, since some hooks refuse commits to the main one.
  copy.git('checkout', '-q', '-B', 'replay');
  return copy;
}

// Virtual environments and pnpm write the project's absolute path into what they install.
function relocateFiles(copy, original) {
  const { stdout } = copy.run(['grep', '-rlIF', '--null', '--exclude-dir=.git', original, '.']);
  const tracked = new Set(copy.git('ls-files', '-z').split('\0'));
  for (const name of stdout.split('\0').filter(Boolean)) {
    if (tracked.has(name.slice('./'.length))) continue;
    const { atime, mtime } = fs.statSync(copy.path(name));
    const [from, to] = [original, copy.dir].map((text) => Buffer.from(text).toString('latin1'));
    const content = copy
      .read(name, 'latin1')
      .split(from)
      // Where the name goes on, it is that of another folder.
      .reduce((done, rest) => done + (/^[\w.-]/.test(rest) ? from : to) + rest);
    fs.writeFileSync(copy.path(name), content, 'latin1');
    fs.utimesSync(copy.path(name), atime, mtime);
  }
}

function relocateLinks(copy, original) {
  const { stdout } = copy.run(['find', '.', '-type', 'l', '-lname', '/*', '-print0']);
  for (const name of stdout.split('\0').filter(Boolean)) {
    const target = fs.readlinkSync(copy.path(name));
    if (!isAtOrBelow(original, target)) continue;
    fs.unlinkSync(copy.path(name));
    fs.symlinkSync(copy.dir + target.slice(original.length), copy.path(name));
  }
}
