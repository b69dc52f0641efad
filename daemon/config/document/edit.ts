import fs from 'node:fs';
import { errorMessage, HookdError } from '../../system/errors.js';

/** Put `text` in place of what lies between two offsets. */
export interface Edit {
  start: number;
  end: number;
  text: string;
}

const ENCODERS: ((text: string) => Buffer)[] = [
  (text) => Buffer.from(text),
  (text) => Buffer.from(text, 'utf16le'),
  (text) => Buffer.from(text, 'utf16le').swap16(),
];

/** Edits must not overlap, though the same one may be given twice, as it is through an alias. */
export function applyEdits(text: string, edits: readonly Edit[]): string {
  return [...new Map(edits.map((edit) => [edit.start, edit])).values()]
    .sort((a, b) => b.start - a.start)
    .reduce(
      (result, edit) => result.slice(0, edit.start) + edit.text + result.slice(edit.end),
      text,
    );
}

/** Replace a file's text, keeping its encoding, byte-order mark and mode, unless it has changed. */
export function rewrite(file: string, before: string, after: string): void {
  const bytes = fs.readFileSync(file);
  const [mark, encode] =
    ['', '\uFEFF']
      .flatMap((start) => ENCODERS.map((encoder) => [start, encoder] as const))
      .find(([start, encoder]) => encoder(start + before).equals(bytes)) ?? [];
  if (!encode) {
    throw new HookdError(`${file} was saved in the meantime, so it is left as it is.`, {
      remedy: 'Run the command again.',
    });
  }
  const target = fs.realpathSync(file);
  const draft = `${target}.${process.pid}.hookd`;
  try {
    fs.writeFileSync(draft, encode(mark + after));
    fs.chmodSync(draft, fs.statSync(target).mode);
    fs.renameSync(draft, target);
  } catch (error) {
    fs.rmSync(draft, { force: true });
    throw unwritable(file, error);
  }
}

/** Write a new config. One that is there already is kept, unless `force` is set. */
export function createFile(file: string, text: string, force = false): void {
  if (!force && fs.existsSync(file)) {
    throw new HookdError(`${file} exists already.`, { remedy: 'Remove it, or name another file.' });
  }
  try {
    fs.writeFileSync(file, text, { flag: force ? 'w' : 'wx' });
  } catch (error) {
    throw unwritable(file, error);
  }
}

function unwritable(file: string, cause: unknown): HookdError {
  return new HookdError(`Could not write ${file}: ${errorMessage(cause)}`, {
    remedy: 'Check that its folder exists, may be written to, and has room.',
    cause,
  });
}
