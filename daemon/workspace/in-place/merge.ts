import fs from 'node:fs';
import path from 'node:path';
import { mergeFiles } from '../../git/merge-file.js';
import type { RepoContext } from '../../git/repository.js';
import type { Texts } from './authorship.js';
import { withScratch } from '../layout.js';

/** The user's edit and the later change together; undefined if they cannot be merged. */
export async function merge(context: RepoContext, texts: Texts): Promise<Buffer | undefined> {
  if (texts.mine.equals(texts.base) || texts.mine.equals(texts.current)) return texts.current;
  if (texts.current.equals(texts.base)) return texts.mine;
  const aligned = withMyLineEndings(texts);
  try {
    return await withScratch(context.repo, (folder) => {
      const write = (name: keyof Texts): string => {
        fs.writeFileSync(path.join(folder, name), aligned[name], { mode: 0o600 });
        return path.join(folder, name);
      };
      return mergeFiles(context, [write('mine'), write('base'), write('current')]);
    });
  } catch {
    // A full disk or a broken git must not stop the restoring: a conflict needs neither.
    return undefined;
  }
}

// git may check out CRLF where the user's file has LF, or the reverse. Every line would conflict.
function withMyLineEndings(texts: Texts): Texts {
  const [mine, base, current] = [texts.mine, texts.base, texts.current].map(lineEndingOf);
  if (!mine || !base || mine === base || current !== base) return texts;
  const convert = (bytes: Buffer): Buffer =>
    Buffer.from(bytes.toString('latin1').replaceAll(base, mine), 'latin1');
  return { mine: texts.mine, base: convert(texts.base), current: convert(texts.current) };
}

function lineEndingOf(bytes: Buffer): string | undefined {
  const crlf = bytes.includes('\r\n');
  const lf = /(?<!\r)\n/.test(bytes.toString('latin1'));
  if (crlf === lf) return undefined;
  return crlf ? '\r\n' : '\n';
}
