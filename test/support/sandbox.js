// A throw-away world for one test: its own home, git config, HOOKD_HOME and so its own daemon.
import { spawn, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

export const ROOT = path.resolve(fileURLToPath(new URL('../..', import.meta.url)));
export const CLI = path.join(ROOT, 'dist/daemon/cli/main.js');

// What installers need to reach their registries, and version managers to find their tools.
const INHERITED =
  /^(PATH|LANG|(https?|no|all)_proxy|SSL_CERT_\w+|\w+_CA_BUNDLE|(PIP|UV|GO|npm_config)_?\w+)$/i;

export class Sandbox {
  /** Cleaned up when the tap test `t` ends; without one, call `dispose`. */
  constructor(t, env = {}) {
    this.dir = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'hookd-test-')));
    this.home = path.join(this.dir, 'home');
    fs.mkdirSync(this.home);
    fs.writeFileSync(
      path.join(this.home, '.gitconfig'),
      '[user]\nname = Test\nemail = test@example.com\n[init]\ndefaultBranch = main\n[gc]\nauto = 0\n',
    );
    const realHome = (variable, name) => process.env[variable] ?? path.join(os.homedir(), name);
    this.env = {
      ...Object.fromEntries(
        Object.entries(process.env).filter(
          ([n]) => INHERITED.test(n) && !/prefix|userconfig/i.test(n),
        ),
      ),
      HOME: this.home,
      HOOKD_HOME: path.join(this.dir, 'hookd'),
      GIT_CONFIG_NOSYSTEM: '1',
      PYENV_ROOT: realHome('PYENV_ROOT', '.pyenv'),
      RUSTUP_HOME: realHome('RUSTUP_HOME', '.rustup'),
      npm_config_userconfig: realHome('npm_config_userconfig', '.npmrc'),
      // Downloads are shared between tests; nothing else is.
      npm_config_cache: path.join(ROOT, '.cache/npm'),
      PIP_CACHE_DIR: path.join(ROOT, '.cache/pip'),
      UV_CACHE_DIR: path.join(ROOT, '.cache/uv'),
      ...env,
    };
    t?.teardown(() => this.dispose());
  }

  /** A new git repository, with `files` committed if any are given. */
  repo(files, { name = 'repo', init = [] } = {}) {
    const repo = this.folder(name);
    repo.git('init', '-q', ...init);
    if (files) repo.stage(files).git('commit', '-qm', 'first', '--no-verify');
    return repo;
  }

  folder(name) {
    const dir = path.resolve(this.dir, name);
    fs.mkdirSync(dir, { recursive: true });
    return new Folder(this, dir);
  }

  /**
   * Another installation of hookd, in the folder `copy`. Returns the path of its command.
   * `standalone` gives it its own dependencies, for accounts that cannot read this checkout.
   */
  copyOfHookd({ standalone = false } = {}) {
    const copy = this.folder('copy');
    const { packages } = JSON.parse(fs.readFileSync(path.join(ROOT, 'package-lock.json')));
    const needed = Object.keys(packages).filter(
      (name) => standalone && name && !packages[name].dev && !packages[name].optional,
    );
    for (const name of ['dist', 'shim', 'package.json', ...needed]) {
      if (fs.existsSync(path.join(ROOT, name))) {
        fs.cpSync(path.join(ROOT, name), copy.path(name), { recursive: true });
      }
    }
    if (!standalone) fs.symlinkSync(path.join(ROOT, 'node_modules'), copy.path('node_modules'));
    return copy.path(path.relative(ROOT, CLI));
  }

  /** Variables with which the command `hookd` is found. */
  withHookdOnPath() {
    const bin = this.folder('hookd-bin').write({
      hookd: `#!/bin/sh\nexec '${process.execPath}' '${CLI}' "$@"\n`,
    });
    return { PATH: `${bin.dir}:${this.env.PATH}` };
  }

  /** The pids of this sandbox's running daemons, each of which names itself in a lock. */
  daemonPids() {
    const locks = path.join(this.env.HOOKD_HOME, 'daemons');
    if (!fs.existsSync(locks)) return [];
    return fs
      .readdirSync(locks, { recursive: true })
      .map((entry) => Number.parseInt(entry.split(path.sep)[1]))
      .filter((pid) => pid > 0 && isRunning(pid));
  }

  async dispose() {
    // A daemon that a hook started in the background may not have taken its lock yet.
    await waitFor(() => !fs.existsSync(path.join(this.env.HOOKD_HOME, 'starting')), 5000).catch(
      () => {},
    );
    for (const pid of this.daemonPids()) {
      process.kill(pid, 'SIGCONT');
      process.kill(pid, 'SIGTERM');
      await waitFor(() => !isRunning(pid));
    }
    fs.rmSync(this.dir, { recursive: true, force: true, maxRetries: 5 });
  }
}

export class Folder {
  constructor(sandbox, dir) {
    this.sandbox = sandbox;
    this.dir = dir;
  }

  path(name) {
    return path.join(this.dir, name);
  }

  /** Write `{name: content}`. Content that starts with `#!` is made executable. */
  write(files) {
    for (const [name, content] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(this.path(name)), { recursive: true });
      fs.writeFileSync(this.path(name), content);
      if (typeof content === 'string' && content.startsWith('#!')) {
        fs.chmodSync(this.path(name), 0o755);
      }
    }
    return this;
  }

  stage(files) {
    this.write(files).git('--literal-pathspecs', 'add', '--', ...Object.keys(files));
    return this;
  }

  read(name, encoding = 'utf8') {
    return fs.readFileSync(this.path(name), encoding);
  }

  exists(name) {
    return fs.existsSync(this.path(name));
  }

  /** Run a program to its end: `{code, stdout, stderr, output}`. */
  run([file, ...args], { env, ...options } = {}) {
    const { status, signal, stdout, stderr, error } = spawnSync(file, args, {
      cwd: this.dir,
      env: { ...this.sandbox.env, ...env },
      encoding: 'utf8',
      maxBuffer: 1 << 28,
      timeout: 600_000,
      ...options,
    });
    if (error && error.code !== 'EPIPE') throw error;
    return { code: status ?? signal, stdout, stderr, output: stdout + stderr };
  }

  /** Start a program in a process group of its own. `done` resolves as `run` returns. */
  start([file, ...args], { env, ...options } = {}) {
    const child = spawn(file, args, {
      cwd: this.dir,
      env: { ...this.sandbox.env, ...env },
      detached: true,
      stdio: ['ignore', 'pipe', 'pipe'],
      ...options,
    });
    child.output = '';
    child.stdout.on('data', (chunk) => (child.output += chunk));
    child.stderr.on('data', (chunk) => (child.output += chunk));
    child.done = new Promise((resolve) => {
      child.on('close', (code, signal) => resolve({ code: code ?? signal, output: child.output }));
    });
    return child;
  }

  /** Run git, which must succeed, and return its stdout. */
  git(...args) {
    const result = this.run(['git', ...args]);
    if (result.code !== 0) throw new Error(`git ${args.join(' ')}: ${result.output}`);
    return result.stdout;
  }

  hookd(...args) {
    return this.run([process.execPath, CLI, ...args]);
  }

  /** `hookd install`, and `hookd start` unless the sandbox runs without a daemon. */
  install(...args) {
    const needsDaemon = !this.sandbox.env.HOOKD_NO_DAEMON && this.sandbox.daemonPids().length === 0;
    for (const command of [...(needsDaemon ? [['start']] : []), ['install', ...args]]) {
      const result = this.hookd(...command);
      if (result.code !== 0) throw new Error(`hookd ${command[0]}: ${result.output}`);
    }
    return this;
  }

  commit(...args) {
    return this.run(['git', 'commit', '-qm', 'change', ...args]);
  }

  /** A RunContext, for calling hookd's modules directly. Its notices collect in `notices`. */
  context(fields = {}) {
    const notices = [];
    return {
      cwd: this.dir,
      env: this.sandbox.env,
      umask: 0o022,
      signal: new AbortController().signal,
      notify: (notice) => notices.push(notice),
      notices,
      ...fields,
    };
  }
}

/** Declare `body(t, sandbox, mode)` as two suites: through the daemon, and in the caller's process. */
export function inBothModes(t, body) {
  for (const mode of ['daemon', 'no daemon']) {
    t.test(mode, async (t) => {
      const sandbox = new Sandbox(t, mode === 'daemon' ? {} : { HOOKD_NO_DAEMON: '1' });
      await body(t, sandbox, mode);
    });
  }
}

/** A `.pre-commit-config.yaml` of local hooks. Each needs only `id` and `entry`. */
export function localHooks(hooks, top = {}) {
  const complete = hooks.map((hook) => ({ name: hook.id, language: 'system', ...hook }));
  const config = { ...top, repos: [{ repo: 'local', hooks: complete }] };
  return { '.pre-commit-config.yaml': `${JSON.stringify(config, null, 2)}\n` };
}

export async function waitFor(condition, timeoutMs = 60_000) {
  for (const deadline = Date.now() + timeoutMs; Date.now() < deadline; await sleep(20)) {
    const value = await condition();
    if (value) return value;
  }
  throw new Error(`Timed out waiting for ${condition}`);
}

export function isRunning(pid) {
  const { stdout } = spawnSync('ps', ['-o', 'stat=', '-p', String(pid)], { encoding: 'utf8' });
  return /^\s*[^Z\s]/.test(stdout);
}
