// Two copies of a project, one only ever run cold and the other only warm. A tool that keeps a cache
// or goes by the times of files, as `tsc -b` does, could not be run twice in one folder.
import fs from 'node:fs';
import path from 'node:path';
import { spawn } from '../../dist/daemon/system/process/spawn.js';
import { Project } from './support.js';

export class Twins {
  #t;

  /** `modules` is an installed `node_modules`. */
  constructor(t, modules, files = {}) {
    this.#t = t;
    [this.cold, this.warm] = [0, 1].map(() => new Project(t, files).install(modules));
    this.repos = [this.cold.repo, this.warm.repo];
  }

  write(files) {
    for (const repo of this.repos) repo.write(files);
  }

  /** Warm the tool up, which must change no file. */
  async warmUp(command) {
    const before = filesOf(this.warm.repo);
    await this.warm.warm(command);
    this.#t.strictSame(filesOf(this.warm.repo), before, 'a warm-up changes nothing');
    this.#t.equal(this.warm.pids.length, 1, 'a warm-up leaves a process');
  }

  /** Run in both, and return the cold result. The process must have been there, unless `mayRestart`. */
  async agrees(name, command, { stdio = 'merged', env, mayRestart, tidy = (text) => text } = {}) {
    const { cold, warm } = this;
    const before = this.repos.map((repo) => filesOf(repo));
    const pids = warm.pids;
    const expected = await spawn(cold.context({ env }), command.split(' '), { stdio });
    const actual = await warm.run(command, { stdio, env });
    const text = ({ repo }, output) => tidy(String(output).replaceAll(repo.dir, 'PROJECT'));
    const changes = this.repos.map((repo, index) => changesOf(before[index], filesOf(repo)));
    this.#t.strictSame(
      {
        reason: actual.reason,
        pids: mayRestart ? pids : warm.pids,
        code: actual.exitCode,
        output: text(
          warm,
          stdio === 'separate' ? `${actual.stdout}|${actual.output}` : actual.output,
        ),
        changes: changes[1],
      },
      {
        reason: undefined,
        pids,
        code: expected.exitCode,
        output: text(
          cold,
          stdio === 'separate' ? `${expected.stdout}|${expected.stderr}` : expected.stdout,
        ),
        changes: changes[0],
      },
      name,
    );
    const { written, replaced } = actual;
    return {
      code: expected.exitCode,
      output: String(expected.stdout),
      changes: changes[0],
      written,
      replaced,
    };
  }
}

function filesOf(repo, folder = '') {
  const entries = fs.readdirSync(repo.path(folder), { withFileTypes: true });
  const files = entries.flatMap((entry) => {
    const name = path.join(folder, entry.name);
    if (/^(\.git|node_modules)$/.test(entry.name)) return [];
    if (entry.isDirectory()) return [[`${name}/`, {}], ...Object.entries(filesOf(repo, name))];
    return [[name, { text: repo.read(name), time: fs.statSync(repo.path(name)).mtimeMs }]];
  });
  return Object.fromEntries(files);
}

/** What each file holds that was made, written or touched, and null for each that was removed. */
function changesOf(before, after) {
  const names = Object.keys({ ...before, ...after }).sort();
  const isChanged = (name) =>
    !before[name] ||
    !after[name] ||
    before[name].text !== after[name].text ||
    Math.abs(before[name].time - after[name].time) >= 1;
  return Object.fromEntries(
    names.filter(isChanged).map((name) => [name, after[name] ? (after[name].text ?? '') : null]),
  );
}
