// Repositories whose one hook is a shell script that each test supplies.
import fs from 'node:fs';
import { fileURLToPath } from 'node:url';
import { localHooks, waitFor } from '../support/sandbox.js';

/** Twelve numbered lines, some replaced: `lines({3: 'new'})`. */
export function lines(changes = {}, ending = '\n') {
  return Array.from({ length: 12 }, (_, n) => (changes[n] ?? `line${n}`) + ending).join('');
}

export const STAGED = lines({ 5: 'staged' });
export const EDITED = lines({ 5: 'staged', 10: 'unstaged' });

/** Shell commands for hooks. */
export const PAUSE = 'echo $$ >"$CONTROL/paused"; until [ -e "$CONTROL/go" ]; do sleep 0.05; done';
export const rewrite = (file, script) =>
  `sed '${script}' ${file} >"$CONTROL/new" && cat "$CONTROL/new" >${file}`;
export const addHeader = (file) =>
  `{ echo header; cat ${file}; } >"$CONTROL/new" && cat "$CONTROL/new" >${file}`;
export const record = (...files) => `cat ${files.join(' ')} >"$CONTROL/seen"`;

export const CONFIG = localHooks([
  {
    id: 'script',
    entry: `sh -c '. "$CONTROL/hook.sh"' sh`,
    always_run: true,
    require_serial: true,
  },
]);

/**
 * Returns `open(hook, files)`, which gives a repository with hookd installed, `files` and a.txt and
 * b.txt committed, and `hook` as its script. They are copies of one, to spare an install each.
 */
export function repositories(sandbox) {
  const pattern = sandbox.repo({ ...CONFIG, 'a.txt': lines(), 'b.txt': lines() }).install();
  let count = 0;
  return (hook, files) => {
    const repo = sandbox.folder(`repo${++count}`);
    fs.cpSync(pattern.dir, repo.dir, { recursive: true });
    if (files) repo.stage(files).commit('--no-verify');
    return withHook(repo, hook);
  };
}

export function withHook(repo, hook) {
  const control = repo.sandbox.folder(`${repo.dir}.control`);
  repo.sandbox = Object.create(repo.sandbox, {
    env: { value: { ...repo.sandbox.env, CONTROL: control.dir } },
  });
  return Object.assign(repo, {
    setHook: (script) => control.write({ 'hook.sh': script }) && repo,
    /** What the hook passed to `record`. */
    seen: (encoding) => control.read('seen', encoding),
    /** Give a.txt a staged and an unstaged change. */
    stagePartly: () => repo.stage({ 'a.txt': STAGED }).write({ 'a.txt': EDITED }),
    subject: () => repo.git('log', '-1', '--format=%s').trim(),
    /** Start a commit, and wait until its hook is at PAUSE. */
    async pausedCommit(...args) {
      const child = repo.start(['git', 'commit', '-qm', 'paused', ...args]);
      const pid = () => control.exists('paused') && Number(control.read('paused'));
      await waitFor(() => pid() || child.exitCode !== null);
      if (!pid()) throw new Error(`The hook did not start: ${child.output}`);
      const resume = () => control.write({ go: '' }) && child.done;
      return Object.assign(child, { hookPid: pid(), resume });
    },
  }).setHook(hook);
}

/** The content of each kept file that `output` names. */
export function keptIn(output) {
  const files = new Set(output.match(/\/\S+\/hookd\/kept\/\S+/g));
  return [...files].map((file) => fs.readFileSync(file, 'utf8'));
}

/** Leave the repository as a run that was killed with its unstaged changes hidden. */
export function abandon(repo) {
  const script = fileURLToPath(new URL('abandon.js', import.meta.url));
  const { code, output } = repo.run([process.execPath, script]);
  if (code !== 'SIGKILL') throw new Error(output);
  return repo;
}
