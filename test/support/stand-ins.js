// Programs that record how they were called, in place of toolchains that tests cannot have.
import fs from 'node:fs';
import path from 'node:path';

/**
 * A folder of programs, each given as the shell code it runs after recording its arguments.
 * `calls()` returns, and forgets, the command lines so far.
 */
export function standIns(sandbox, programs, name = 'stand-ins') {
  const folder = sandbox.folder(name);
  const log = folder.path('calls.log');
  for (const [program, code] of Object.entries(programs)) {
    const record = `printf '%s\\n' "${path.basename(program)} $*" >> '${log}'`;
    folder.write({ [program]: `#!/bin/sh\n${record}\n${code}\n` });
  }
  return {
    dir: folder.dir,
    calls() {
      const text = fs.existsSync(log) ? fs.readFileSync(log, 'utf8') : '';
      fs.rmSync(log, { force: true });
      return text.split('\n').slice(0, -1);
    },
  };
}

/** A folder for PATH with git and the basic utilities, and no toolchain at all. */
export function bareTools(sandbox, ...more) {
  const { dir } = sandbox.folder(['bare', ...more].join('-'));
  const basic = 'git sh env mkdir cat chmod cp touch sleep dirname basename sed uname'.split(' ');
  for (const name of [...basic, ...more]) {
    const found = sandbox.folder('.').run(['sh', '-c', 'command -v "$0"', name]).stdout.trim();
    if (!fs.existsSync(path.join(dir, name))) fs.symlinkSync(found, path.join(dir, name));
  }
  return dir;
}

/** Variables under which hookd sees none of this machine's version managers. */
export const NO_MANAGERS = { PYENV_ROOT: '/nonexistent', RUSTUP_HOME: '/nonexistent' };

/** The error that a promise is rejected with. */
export function failure(promise) {
  return promise.then(
    () => Promise.reject(new Error('This was expected to fail.')),
    (error) => error,
  );
}
