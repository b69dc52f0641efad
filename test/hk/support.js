import fs from 'node:fs';
import path from 'node:path';
import { CLI, Sandbox } from '../support/sandbox.js';

/** Writes its arguments, each in brackets, as a line of ../log. */
const LOG = '#!/bin/sh\nprintf "%s\\n" "$(printf "[%s]" "$@")" >> "$LOG"\n';

/** A sandbox with `log` on its PATH. */
export function hkSandbox(t, env = {}) {
  const sandbox = new Sandbox(t, env);
  const bin = sandbox.folder('bin').write({ log: LOG });
  sandbox.env.PATH = [bin.dir, sandbox.env.PATH].join(path.delimiter);
  sandbox.env.LOG = path.join(sandbox.dir, 'log');
  return sandbox;
}

export function hkJson(steps, hook = {}, top = {}) {
  return { 'hk.json': JSON.stringify({ hooks: { 'pre-commit': { ...hook, steps } }, ...top }) };
}

let made = 0;

/** A repository with these files committed, and the hooks installed. */
export function installed(sandbox, files) {
  return sandbox.repo(files, { name: `repo${++made}` }).install();
}

/** The lines logged since the last call. */
export function logged({ sandbox }) {
  const text = fs.existsSync(sandbox.env.LOG) ? fs.readFileSync(sandbox.env.LOG, 'utf8') : '';
  fs.rmSync(sandbox.env.LOG, { force: true });
  return text.split('\n').slice(0, -1);
}

export function commitWith(repo, env) {
  return repo.run(['git', 'commit', '-qm', 'change', '--allow-empty'], { env });
}

export function runJson(repo, ...args) {
  return JSON.parse(repo.run([process.execPath, CLI, ...args, '--json']).stdout);
}
