// One run in place, in which something happens just before a chosen change to the file system.
import fs from 'node:fs';
import path from 'node:path';
import { enterRepository } from '../../../dist/daemon/git/repository.js';
import { hidden, recover } from '../open.js';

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

  let run;
  let failure;
  try {
    if (fixers) run = await hidden(context);
    else await recover(context);
    for (const [name, fixer] of Object.entries(fixers ?? {})) {
      const work = async () => {
        fixing = true;
        await fix(context, run, name, fixer).finally(() => (fixing = false));
      };
      await (fixer === 'builtin' ? work() : run.step(work));
    }
    if ((await run?.finish()) === false) failure = 'not verified';
  } catch (error) {
    if (event !== 'fail' && !/was saved while/.test(error.message)) throw error;
    failure = error;
  } finally {
    if ((await run?.close()) === false) failure ??= 'not intact';
    Object.assign(fs, real);
  }
  return { steps, failure };
}

async function fix(context, run, name, fixer) {
  const file = path.join(context.cwd, name);
  if (!fs.lstatSync(file, { throwIfNoEntry: false })?.isFile()) return;
  const before = fs.readFileSync(file, 'latin1');
  const after = FIXERS[fixer](before);
  const bytes = (text) => Buffer.from(text, 'latin1');
  if (fixer === 'executable') fs.chmodSync(file, 0o755);
  else if (after === null) fs.rmSync(file);
  else if (fixer !== 'builtin') fs.writeFileSync(file, after, 'latin1');
  else await run.writeFix({ path: name, before: bytes(before), after: bytes(after) });
}

/** Save `text`, the editor's buffer, with a line added: in place, or by renaming a new file. */
export function saveInEditor(root, { name, text, atomic }) {
  const file = path.join(root, name);
  const target = atomic ? path.join(root, '.git/editor') : file;
  fs.writeFileSync(target, `${text}\n${SAVED}\n`, 'latin1');
  if (atomic) fs.renameSync(target, file);
}
