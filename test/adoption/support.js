// Repositories whose hooks note each time that they run.
import fs from 'node:fs';
import path from 'node:path';
import { Sandbox } from '../support/sandbox.js';

export const json = (value) => `${JSON.stringify(value, null, 2)}\n`;

export class Team {
  #count = 0;

  /** `ran WORD` is on PATH, after the folders `bins`, and fails if `.git/fail` exists. */
  constructor(t, { bins = [], env = {} } = {}) {
    this.sandbox = new Sandbox(t, env);
    const bin = this.sandbox.folder('bin').write({
      ran: '#!/bin/sh\ngit=$(git rev-parse --git-common-dir)\necho "$1" >> "$git/ran"\n[ ! -e "$git/fail" ]\n',
    });
    this.sandbox.env.PATH = [...bins, bin.dir, this.sandbox.env.PATH].join(path.delimiter);
  }

  repo(files) {
    return this.sandbox.repo(
      { '.gitignore': 'node_modules\n', ...files },
      { name: `repo ${++this.#count}` },
    );
  }
}

let changes = 0;

/** Commit a new file, and say what ran. */
export function commit(repo, env) {
  const { code, output } = repo
    .stage({ [`file${++changes}.js`]: '' })
    .run(['git', 'commit', '-qm', 'x'], { env });
  const words = ran(repo);
  return Object.defineProperty(code === 0 ? words : [...words, 'refused'], 'output', {
    value: output,
  });
}

export function ran(repo) {
  const file = path.resolve(repo.dir, repo.git('rev-parse', '--git-common-dir').trim(), 'ran');
  const words = fs.existsSync(file) ? fs.readFileSync(file, 'utf8').trimEnd().split('\n') : [];
  fs.rmSync(file, { force: true });
  return words;
}

/** Run a command that must succeed. */
export function must(repo, argv, env) {
  const { code, output } = repo.run(argv, { env });
  if (code !== 0) throw new Error(`${argv.join(' ')}: ${output}`);
  return repo;
}

/** All that decides which hooks git runs: its config, and the files in the hooks folders. */
export function hookState(repo) {
  const names = fs.readdirSync(repo.path('.git'), { recursive: true });
  const hooks = names.filter(
    (name) => /^(hooks|hookd\/hooks)/.test(name) && !name.endsWith('.sample'),
  );
  // husky 4 writes the time into its shims.
  const contentOf = (name) =>
    fs.statSync(repo.path(name)).isFile() ? repo.read(name).replace(/At: .*/, '') : 'folder';
  return Object.fromEntries(['config', ...hooks].map((name) => [name, contentOf(`.git/${name}`)]));
}
