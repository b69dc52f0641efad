// One guarded run, in which something happens just before a chosen change to the file system.
import fs from 'node:fs';
import path from 'node:path';
import { enterRepository } from '../../../dist/daemon/git/repository.js';
import { readStatus } from '../../../dist/daemon/git/status.js';
import { openGuard } from '../../../dist/daemon/workspace/in-place/workspace.js';
import { writeFix } from '../../../dist/daemon/workspace/in-place/write-fix.js';

export const SAVED = 'typed in the editor';

/** From a file's text to its fixed text, or to null to delete it. */
export const FIXERS = {
  header: (text) => `header${text.includes('\r') ? '\r' : ''}\n${text}`,
  oneLine: (text) => text.replace('line5', 'fixed5'),
  builtin: (text) => text.replace('line3', 'f3'),
  everyLine: (text) => text.replaceAll('line', 'row'),
  sameBytes: (text) => text,
  executable: (text) => text,
  remove: () => null,
};

const CHANGING = [
  ...['openSync', 'writeFileSync', 'writeSync', 'ftruncateSync', 'copyFileSync', 'fsync'],
  ...['renameSync', 'linkSync', 'symlinkSync', 'chmodSync', 'utimesSync'],
  ...['mkdirSync', 'rmSync', 'rmdirSync', 'unlinkSync'],
];

/**
 * Hide, run `fixers` ({name: fixer}) and restore; without `fixers`, only recover.
 * Before step `at`: `kill` this process, `fail` the step as a full disk would, or `save` a file.
 */
export async function play(caller, { fixers, at, event, save }) {
  const context = await enterRepository(caller);
  const real = Object.fromEntries(CHANGING.map((name) => [name, fs[name]]));
  let steps = 0;
  let depth = 0;
  let fixing = false;
  const step = (name, args) => {
    // Nothing can keep a save from a fixer that has already read the file, or mend its failures.
    if ((fixing && event !== 'kill') || ++steps !== at) return;
    if (event === 'save') return saveInEditor(context.cwd, save);
    if (name === 'writeFileSync') {
      real[name](args[0], args[1].slice(0, args[1].length >> 1), args[2]);
    }
    if (event === 'kill') process.kill(process.pid, 'SIGKILL');
    // Giving room back cannot fail for the lack of it.
    if (/^(rm|unlink)/.test(name) || name === undefined) return;
    throw Object.assign(new Error('ENOSPC: no space left on device'), { code: 'ENOSPC' });
  };
  for (const name of CHANGING) {
    fs[name] = (...args) => {
      try {
        if (depth++ === 0 && !(name === 'openSync' && args[1] === 'r')) step(name, args);
        return real[name](...args);
      } finally {
        depth--;
      }
    };
  }

  let guard;
  let failure;
  try {
    guard = await openGuard(context);
    if (fixers) await guard.hide(await readStatus(context));
    for (const [name, fixer] of Object.entries(fixers ?? {})) {
      fixing = true;
      const changed = await fix(context, name, fixer);
      fixing = false;
      if (changed) guard.noteFixes([name]);
    }
  } catch (error) {
    if (event !== 'fail' && !/was saved while/.test(error.message)) throw error;
    failure = error;
  } finally {
    if ((await guard?.close())?.intact === false) failure ??= 'not intact';
    Object.assign(fs, real);
  }
  return { steps, failure };
}

async function fix(context, name, fixer) {
  const file = path.join(context.cwd, name);
  if (!fs.lstatSync(file, { throwIfNoEntry: false })?.isFile()) return false;
  const before = fs.readFileSync(file, 'latin1');
  const after = FIXERS[fixer](before);
  if (fixer === 'executable') fs.chmodSync(file, 0o755);
  else if (after === null) fs.rmSync(file);
  else if (fixer !== 'builtin') fs.writeFileSync(file, after, 'latin1');
  else await writeFix(context, name, Buffer.from(before, 'latin1'), Buffer.from(after, 'latin1'));
  return fixer === 'executable' || after !== before;
}

/** Save `text`, the editor's buffer, with a line added: in place, or by renaming a new file. */
export function saveInEditor(root, { name, text, atomic }) {
  const file = path.join(root, name);
  const target = atomic ? path.join(root, '.git/editor') : file;
  fs.writeFileSync(target, `${text}\n${SAVED}\n`, 'latin1');
  if (atomic) fs.renameSync(target, file);
}
