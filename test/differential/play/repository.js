// Builds a case's repository, with its history and its remote, in two git processes.
import { spawn } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

const DATE = '1700000000 +0000';
const SKELETON = ['objects', 'refs/heads', 'refs/tags', 'refs/remotes/origin', 'hooks', 'info'];

export class Repository {
  /** Everything of the case goes in the empty folder `dir`. */
  constructor(dir, env, { linked }) {
    this.dir = dir;
    this.root = path.join(dir, 'work');
    this.commonDir = path.join(dir, linked ? 'first' : 'work', '.git');
    this.gitDir = linked ? path.join(this.commonDir, 'worktrees/work') : this.commonDir;
    this.remote = path.join(dir, 'origin.git');
    this.calls = path.join(dir, 'calls');
    // With fixed dates, equal commits have equal ids.
    this.env = { ...env, CALLS: this.calls, GIT_AUTHOR_DATE: DATE, GIT_COMMITTER_DATE: DATE };
  }

  /** `commits` are `{parent, files, refs}`, with the parent's position and refs like `origin/main`. */
  async create({ commits, gitConfig, linked, unborn }) {
    const { dir, root, commonDir, remote } = this;
    const origin = `[remote "origin"]\nurl = ${remote}\nfetch = +refs/heads/*:refs/remotes/origin/*\n`;
    const upstream = '[branch "main"]\nremote = origin\nmerge = refs/heads/main\n';
    initialise(commonDir, linked ? 'unused' : 'main', origin + upstream + gitConfig);
    initialise(remote, 'main', '[core]\nbare = true\n[receive]\nautogc = false\n');
    fs.rmdirSync(path.join(remote, 'objects'));
    fs.symlinkSync(path.join(commonDir, 'objects'), path.join(remote, 'objects'));
    fs.symlinkSync(remote, `${this.calls}.dependency`);
    fs.writeFileSync(this.calls, '');

    const cwd = path.dirname(commonDir);
    const marks = path.join(dir, 'marks');
    const input = commits.map(importCommand).join('');
    await this.git(['fast-import', '--quiet', `--export-marks=${marks}`], { cwd, input });
    fs.rmSync(path.join(commonDir, 'refs/imported'));
    const ids = fs.readFileSync(marks, 'utf8').match(/\w{40}/g);
    commits.forEach(({ refs }, i) => refs.forEach((ref) => this.#setRef(ref, ids[i])));
    const defaultBranch = path.join(commonDir, 'refs/remotes/origin/HEAD');
    fs.writeFileSync(defaultBranch, 'ref: refs/remotes/origin/main\n');

    await this.git(linked ? ['worktree', 'add', root, 'main'] : ['reset', '--hard'], { cwd });
    if (unborn) fs.rmSync(path.join(commonDir, 'refs/heads/main'));
  }

  /** Run git without hooks. It must succeed. */
  async git(args, options) {
    const { code, output } = await this.run(['-c', 'core.hooksPath=/dev/null', ...args], options);
    if (code !== 0) throw new Error(`git ${args.join(' ')}: ${output}`);
  }

  /** Run git, and with it the hooks. */
  run(args, { cwd = this.root, input } = {}) {
    const stdio = [input === undefined ? 'ignore' : 'pipe', 'pipe', 'pipe'];
    const child = spawn('git', args, { cwd, env: this.env, stdio, timeout: 120_000 });
    child.stdin?.end(input, 'latin1');
    let output = '';
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (chunk) => (output += chunk));
    }
    return new Promise((resolve, reject) => {
      child.on('error', reject);
      child.on('close', (code, signal) => resolve({ code: code ?? signal, output }));
    });
  }

  #setRef(ref, id) {
    const write = (gitDir, name) => fs.writeFileSync(path.join(gitDir, 'refs', name), `${id}\n`);
    if (ref.startsWith('origin/')) {
      write(this.commonDir, `remotes/${ref}`);
      write(this.remote, ref.replace('origin', 'heads'));
    } else {
      write(this.commonDir, ref.startsWith('tags/') ? ref : `heads/${ref}`);
    }
  }
}

function initialise(gitDir, branch, config) {
  for (const folder of SKELETON) fs.mkdirSync(path.join(gitDir, folder), { recursive: true });
  fs.writeFileSync(path.join(gitDir, 'HEAD'), `ref: refs/heads/${branch}\n`);
  fs.writeFileSync(path.join(gitDir, 'config'), `${config}[maintenance]\nauto = false\n`);
}

function importCommand({ parent, files }, position) {
  const data = (text) => `data ${text.length}\n${text}\n`;
  const inline = ([name, { mode, text }]) =>
    `M ${mode} inline ${Buffer.from(name).toString('latin1')}\n${data(text)}`;
  return [
    `commit refs/imported\nmark :${position + 1}\ncommitter Test <test@example.com> ${DATE}\n`,
    data(`commit ${position}\n`),
    parent === undefined ? '' : `from :${parent + 1}\n`,
    'deleteall\n',
    ...Object.entries(files).map(inline),
    '\n',
  ].join('');
}
