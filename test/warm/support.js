// Runs each command twice, cold and through WarmTools, and holds the two to the same result.
import fs from 'node:fs';
import path from 'node:path';
import { WarmTools } from '../../dist/daemon/runners/warm/index.js';
import { spawn } from '../../dist/daemon/system/process/spawn.js';
import { Sandbox } from '../support/sandbox.js';

export class Project {
  #runs = 0;

  constructor(t, files = {}, limits = {}) {
    this.warmTools = new WarmTools(limits);
    this.sandbox = new Sandbox();
    t.teardown(async () => {
      await this.warmTools.close();
      await this.sandbox.dispose();
    });
    this.repo = this.sandbox.repo().write(files);
    this.t = t;
  }

  /** Link an installed `node_modules` package by package, with `copied` as a copy to change. */
  install(modules, copied) {
    fs.rmSync(this.repo.path('node_modules'), { recursive: true, force: true });
    const names = fs
      .readdirSync(modules)
      .filter((name) => !name.startsWith('.'))
      .flatMap((name) =>
        name.startsWith('@')
          ? fs.readdirSync(path.join(modules, name)).map((inner) => `${name}/${inner}`)
          : [name],
      );
    for (const name of names) {
      const [from, to] = [path.join(modules, name), this.repo.path(`node_modules/${name}`)];
      fs.mkdirSync(path.dirname(to), { recursive: true });
      if (name === copied) fs.cpSync(from, to, { recursive: true });
      else fs.symlinkSync(from, to);
    }
    const links = { recursive: true, verbatimSymlinks: true };
    fs.cpSync(path.join(modules, '.bin'), this.repo.path('node_modules/.bin'), links);
    return this.usePath(this.repo.path('node_modules/.bin'));
  }

  usePath(folder) {
    this.sandbox.env.PATH = `${folder}:${this.sandbox.env.PATH}`;
    return this;
  }

  write(files) {
    this.repo.write(files);
    return this;
  }

  edit(name, change) {
    const before = fs.readFileSync(path.resolve(this.repo.dir, name), 'utf8');
    if (change(before) === before) throw new Error(`The edit leaves ${name} as it is`);
    fs.writeFileSync(path.resolve(this.repo.dir, name), change(before));
  }

  /** Like git, it sets some variables differently every time. */
  context({ env, ...fields } = {}) {
    const perCommit = { GIT_AUTHOR_DATE: `@${++this.#runs} +0000`, [`RUN_${this.#runs}`]: '1' };
    return this.repo.context({ env: { ...this.sandbox.env, ...perCommit, ...env }, ...fields });
  }

  run(command, { stdio = 'merged', input, onOutput, ...fields } = {}) {
    const options = { stdio, input, onOutput, repoRoot: this.repo.dir };
    return this.warmTools.run(this.context(fields), words(command), options);
  }

  warm(command, fields) {
    const options = { stdio: 'merged', repoRoot: this.repo.dir };
    return this.warmTools.warm(this.context(fields), words(command), options);
  }

  get pids() {
    return this.warmTools.list().map(({ pid }) => pid);
  }

  /**
   * `served` is how the run must have gone: in a process that was already there (`warm`), in a
   * `new` one, or either way (`any`). `shows` must match the output, so that the case has a point.
   */
  async agrees(name, command, { served = 'warm', shows, code, ...options } = {}) {
    const before = this.#snapshot();
    const { stdio = 'merged', tidy = (text) => text, input, coldEnv, ...fields } = options;
    const cold = this.context({ ...fields, env: { ...fields.env, ...coldEnv } });
    const expected = await spawn(cold, words(command), { stdio, input });
    const expectedFiles = this.#snapshot();
    this.#restore(before, expectedFiles);

    const pids = this.pids;
    let during;
    const onOutput = () => (during ??= this.pids);
    const actual = await this.run(command, { stdio, input, onOutput, ...fields });
    const isWarm = this.warmTools.list().some(({ pid, runs }) => pids.includes(pid) && runs > 0);
    const isNew = [...this.pids, ...(during ?? [])].some((pid) => !pids.includes(pid));
    const text = (output) => tidy(String(output).replaceAll(/\(node:\d+\)|\d+ms\b/g, ''));
    this.t.strictSame(
      {
        served: !actual.ran ? actual.reason : served === 'any' ? 'any' : howServed(isWarm, isNew),
        code: actual.exitCode,
        output: text(actual.output),
        stdout: text(actual.stdout),
        files: this.#snapshot(),
      },
      {
        served,
        code: code ?? expected.exitCode,
        output: text(stdio === 'separate' ? expected.stderr : expected.stdout),
        stdout: text(stdio === 'separate' ? expected.stdout : ''),
        files: expectedFiles,
      },
      name,
    );
    if (code !== undefined) this.t.equal(expected.exitCode, code, `${name}: exit code when cold`);
    if (shows) this.t.match(`${actual.stdout}${actual.output}`, shows, `${name}: shows ${shows}`);
    return actual;
  }

  /** The run is left to a cold process, with this reason, and no file has changed. */
  async declines(name, command, reason, options) {
    const before = this.#snapshot();
    const result = await this.run(command, options);
    this.t.match(result, { ran: false, reason }, name);
    this.t.strictSame(this.#snapshot(), before, `${name}: nothing changed`);
  }

  #snapshot(folder = '') {
    const entries = fs.readdirSync(this.repo.path(folder), { withFileTypes: true });
    const files = entries.flatMap((entry) => {
      const name = path.join(folder, entry.name);
      if (/^(\.git|node_modules|\.venv|__pycache__|\.mypy_cache)$/.test(entry.name)) return [];
      if (entry.isDirectory()) return Object.entries(this.#snapshot(name));
      const { mode } = fs.statSync(this.repo.path(name));
      return [[name, { text: this.repo.read(name), mode }]];
    });
    return Object.fromEntries(files);
  }

  // Only what the cold run changed: touching a config would make the warm process start afresh.
  #restore(before, after) {
    for (const [name, { text }] of Object.entries(after)) {
      if (!before[name]) fs.rmSync(this.repo.path(name));
      else if (before[name].text !== text) this.write({ [name]: before[name].text });
    }
  }
}

function howServed(isWarm, isNew) {
  return isNew ? 'new' : isWarm ? 'warm' : 'in a process that has gone';
}

function words(command) {
  return typeof command === 'string' ? command.split(' ') : command;
}
