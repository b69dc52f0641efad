// The same scenario in two repositories: one hooked by the real husky and lint-staged, one by hookd.
import fs from 'node:fs';
import path from 'node:path';
import { nodeTools } from '../support/tools.js';

export const MODULES = await nodeTools(['lint-staged@16.4.0', 'husky@9.1.7']);

const TOOLS = {
  // Its label, folder and arguments, on one line.
  note: `#!/bin/sh\necho "$1 in $PWD: $(shift; printf '[%s]' "$@")" >> "$LOG"\n`,
  show: `#!/bin/sh\necho "$1: $(shift; cat "$@" | tr '\\n' ' ')" >> "$LOG"\n`,
  upper: `#!/bin/sh\nfor f; do t=$(sed 's/fixme/FIXED/' "$f"); printf '%s\\n' "$t" > "$f"; done\n`,
  refuse: `#!/bin/sh\necho refused >> "$LOG"; exit 3\n`,
};

let count = 0;

/** A repository with `files` committed, and the real packages and small tools in node_modules. */
export function project(sandbox, files) {
  const repo = sandbox.repo(
    { '.gitignore': 'node_modules\n', ...files },
    { name: `repo ${++count}` },
  );
  for (const [name, text] of Object.entries(TOOLS)) {
    repo.write({ [`node_modules/.bin/${name}`]: text });
  }
  for (const name of ['lint-staged', 'husky', '.bin/lint-staged', '.bin/husky']) {
    fs.symlinkSync(path.join(MODULES, name), repo.path(`node_modules/${name}`));
  }
  return repo;
}

export function installHusky(repo, ...args) {
  const { code, output } = repo.run(['node_modules/.bin/husky', ...args]);
  if (code !== 0 || output) throw new Error(output);
  return repo;
}

/** Run git, and return all that the two tools must agree on. `output` is left out of comparisons. */
export function observe(repo, args = ['commit', '-qm', 'change'], env = {}) {
  const LOG = `${repo.dir}.log`;
  fs.writeFileSync(LOG, '');
  const { code, output } = repo.run(['git', ...args], { env: { LOG, ...env } });
  const seen = {
    passed: code === 0,
    log: fs.readFileSync(LOG, 'utf8').replaceAll(repo.dir, '/repo').split('\n').filter(Boolean),
    committed: repo.git('log', '-p', '--format=%s', '-1', '--first-parent', '--', ':!.husky'),
    staged: repo.git('diff', '--cached'),
    unstaged: repo.git('diff'),
  };
  return Object.defineProperty(seen, 'output', { value: output });
}

/**
 * `play(repo)` returns one observation or several. Without a script in `files`, husky is given one
 * that calls lint-staged, and hookd has to find the config by itself. Returns hookd's.
 */
export function compare(t, sandbox, files, play) {
  const hasScripts = Object.keys(files).some((name) => name.includes('.husky/'));
  const real = project(sandbox, files);
  if (!hasScripts) {
    real.write({ '.husky/pre-commit': 'lint-staged\n', '.git/info/exclude': '.husky\n' });
  }
  const expected = play(installHusky(real));
  const found = play(project(sandbox, files).install());
  if (!t.strictSame(found, expected, 'hookd agrees with the real tools')) {
    t.comment(
      [expected, found]
        .flat()
        .map(({ output }) => output)
        .join('\n----\n'),
    );
  }
  return found;
}

/** For commands that run together, in no fixed order. */
export function sorted(seen) {
  seen.log.sort();
  return seen;
}

export const json = (value) => `${JSON.stringify(value, null, 2)}\n`;
