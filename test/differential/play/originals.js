// The tools that hookd must agree with, as managers for play.js.
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { nodeTools, pythonTools } from '../../support/tools.js';
import { SEPARATORS } from './observe.js';

export const HOOKS_REPOSITORY = {
  repo: 'https://github.com/pre-commit/pre-commit-hooks',
  rev: 'v6.0.0',
};

/** For each format: the folder of the pinned tool, and a hook that starts it as its own shim would. */
const ORIGINALS = {
  async 'pre-commit'(sandbox) {
    const bin = await pythonTools();
    standInForHooksRepository(sandbox, bin);
    const start = (event) =>
      `exec '${bin}/python' -mpre_commit hook-impl --config=.pre-commit-config.yaml ` +
      `--hook-type=${event} --hook-dir "\${0%/*}" -- "$@"`;
    return { bin, start };
  },
  async 'lint-staged'() {
    const bin = path.join(await nodeTools(['lint-staged@16.4.0', 'husky@9.1.7']), '.bin');
    const start = () =>
      `PATH='${bin}':$PATH\n[ -f .husky/pre-commit ] || exec lint-staged\n. .husky/pre-commit`;
    return { bin, start };
  },
  async lefthook() {
    const modules = await nodeTools(['lefthook@2.2.4']);
    const bin = path.join(modules, `lefthook-${process.platform}-${process.arch}/bin`);
    return { bin, start: (event) => `exec '${bin}/lefthook' run ${event} --no-auto-install "$@"` };
  },
};

export const FORMATS = Object.keys(ORIGINALS);

export async function original(sandbox, format) {
  const { bin, start } = await ORIGINALS[format](sandbox);
  const shims = sandbox.folder(`shims-${format}`);
  const env = hookEnvironment(sandbox);
  return {
    // The folder's name is a digest of the pinned versions.
    version: /tools\/([^/]+)/.exec(bin)[1],
    folder: sandbox.dir,
    env: () => env,
    shim(event) {
      if (!shims.exists(event)) shims.write({ [event]: `#!/bin/sh\n${start(event)}\n` });
      return shims.path(event);
    },
  };
}

/** A local repository answers for that address. Its hooks run the real, installed pre-commit-hooks. */
function standInForHooksRepository(sandbox, bin) {
  const programs = {
    'trailing-whitespace': 'trailing-whitespace-fixer',
    'end-of-file-fixer': 'end-of-file-fixer',
  };
  const manifest = Object.entries(programs).map(([id, program]) => ({
    id,
    name: id,
    language: 'system',
    entry: `'${bin}/${program}'`,
    types: ['text'],
    stages: ['pre-commit', 'pre-push', 'manual'],
  }));
  const repo = sandbox.repo(
    { '.pre-commit-hooks.yaml': JSON.stringify(manifest) },
    { name: 'pre-commit-hooks' },
  );
  repo.git('tag', HOOKS_REPOSITORY.rev);
  repo.git('config', '--global', `url.${repo.dir}.insteadOf`, HOOKS_REPOSITORY.repo);
}

/** The sandbox's variables, with what hook.sh needs. */
export function hookEnvironment(sandbox) {
  const bin = sandbox.folder('bin');
  if (!bin.exists('hook')) {
    const text = fs.readFileSync(fileURLToPath(new URL('hook.sh', import.meta.url)), 'utf8');
    bin.write({ hook: text, shellcheck: text, shfmt: text });
  }
  const PATH = [bin.dir, path.dirname(process.execPath), sandbox.env.PATH].join(path.delimiter);
  return { ...sandbox.env, ...SEPARATORS, CR: '\r', PATH, LANG: 'C.UTF-8' };
}
