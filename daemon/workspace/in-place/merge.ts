import fs from 'node:fs';
import path from 'node:path';
import { changedLines, contentId, type LineChange } from '../../git/content.js';
import type { RepoContext } from '../../git/repository.js';
import { withScratch } from '../layout.js';

/** The user's version of a file, the staged one that replaced it, and what the path holds now. */
export interface Texts {
  mine: Buffer;
  base: Buffer;
  current: Buffer;
}

/** The lines of the base from `start` up to `end` give way to `lines`. */
interface Edit {
  start: number;
  end: number;
  lines: string[];
}

/**
 * The user's edit to the file `name` and the later change together. Undefined if both change the
 * same lines. `git merge-file` would also refuse changes to lines that are merely next to each other.
 * `isFix` says that the later change is known to be a step's, and not a newer draft of the user's edit.
 */
export async function merge(
  context: RepoContext,
  name: string,
  given: Texts,
  { isFix = false } = {},
): Promise<Buffer | undefined> {
  if (given.mine.equals(given.base) || given.mine.equals(given.current)) return given.current;
  if (given.current.equals(given.base)) return given.mine;
  try {
    const current = await withoutWhatGitDrops(context, name, given);
    if (current.equals(given.base)) return given.mine;
    const texts = withMyLineEndings({ ...given, current });
    if (Object.values(texts).some((bytes: Buffer) => bytes.includes(0))) return undefined;
    const [mine, later] = await editsOf(context, texts);
    const missing = later
      .flatMap(byLine)
      .filter((edit) => !(isFix && mine.some((own) => includesFix(own, edit))));
    return applyEdits(linesOf(texts.base), [...mine.flatMap(byLine), ...missing], isFix);
  } catch {
    // A full disk or a broken git must not stop the restoring: a conflict needs neither.
    return undefined;
  }
}

/** A formatter that writes LF where git checks out CRLF has, for git, changed none of those lines. */
async function withoutWhatGitDrops(
  context: RepoContext,
  name: string,
  { base, current }: Texts,
): Promise<Buffer> {
  const converted = withLineEnding(current, lineEndingOf(base));
  const candidates = converted.equals(current) ? [base] : [base, converted];
  const [id, ...ids] = await Promise.all(
    [current, ...candidates].map((bytes) => contentId(context, name, bytes)),
  );
  return candidates[ids.indexOf(id as string)] ?? current;
}

// git may check out CRLF where the user's file has LF, or the reverse. Every line would conflict.
function withMyLineEndings(texts: Texts): Texts {
  const [mine, base, current] = [texts.mine, texts.base, texts.current].map(lineEndingOf);
  if (!mine || !base || mine === base || current !== base) return texts;
  return {
    mine: texts.mine,
    base: withLineEnding(texts.base, mine),
    current: withLineEnding(texts.current, mine),
  };
}

/** The user's edits, and the later ones. */
function editsOf(context: RepoContext, texts: Texts): Promise<[Edit[], Edit[]]> {
  return withScratch(context.repo, async (folder) => {
    const file = (version: string): string => path.join(folder, version);
    for (const [version, bytes] of Object.entries(texts)) {
      fs.writeFileSync(file(version), bytes as Buffer, { mode: 0o600 });
    }
    const editsIn = async (version: 'mine' | 'current'): Promise<Edit[]> => {
      const lines = linesOf(texts[version]);
      const toEdit = ({ start, end, newStart, newEnd }: LineChange): Edit => ({
        start,
        end,
        lines: lines.slice(newStart, newEnd),
      });
      return (await changedLines(context, file('base'), file(version))).map(toEdit);
    };
    return Promise.all([editsIn('mine'), editsIn('current')]);
  });
}

/**
 * When a commit is tried again, the user's version holds the first try's fix. If their own lines are
 * next to it, a diff shows the two as one edit, with the fix at its start, at its end or inside it.
 */
function includesFix(own: Edit, fix: Edit): boolean {
  if (fix.lines.length === 0 || fix.start < own.start || fix.end > own.end) return false;
  const [whole, part] = [`\n${own.lines.join('')}`, `\n${fix.lines.join('')}`];
  // Without its newline, the fix's last line would be found at the start of any longer line.
  if (!part.endsWith('\n')) return whole.endsWith(part);
  if (fix.start < own.end && fix.end > own.start) return whole.includes(part);
  // The fix adds lines beside the user's edit. The same lines elsewhere in that edit are not the fix.
  return fix.start === own.start ? whole.startsWith(part) : whole.endsWith(part);
}

/** Lines that are replaced one for one are separate edits, so that the other side can add between them. */
function byLine(edit: Edit): Edit[] {
  const { start, end, lines } = edit;
  if (lines.length !== end - start) return [edit];
  return lines.map((line, index) => ({
    start: start + index,
    end: start + index + 1,
    lines: [line],
  }));
}

/** The user's edits come first in `edits`, and so do their lines where both sides add at one point. */
function applyEdits(base: readonly string[], edits: Edit[], isFix: boolean): Buffer | undefined {
  const parts: string[][] = [];
  let last: Edit | undefined;
  for (const edit of edits.sort((a, b) => a.start - b.start || a.end - b.end)) {
    if (last?.start === edit.start && last.end === edit.end) {
      const [mine, theirs] = [last, edit].map(({ lines }) => `\n${lines.join('')}`) as [
        string,
        string,
      ];
      const areAdditions = isFix && edit.start === edit.end;
      // The user has made this change already.
      if (mine === theirs || (areAdditions && mine.includes(theirs))) continue;
      if (!areAdditions) return undefined;
    }
    if (edit.start < (last?.end ?? 0)) return undefined;
    parts.push(base.slice(last?.end ?? 0, edit.start), edit.lines);
    last = edit;
  }
  const lines = [...parts, base.slice(last?.end ?? 0)].flat();
  // One side took the last newline away, and the other added lines after it.
  if (lines.slice(0, -1).some((line) => !line.endsWith('\n'))) return undefined;
  return Buffer.from(lines.join(''), 'latin1');
}

function linesOf(bytes: Buffer): string[] {
  return bytes.toString('latin1').match(/[^\n]*\n|[^\n]+/g) ?? [];
}

/** Undefined if it has both kinds of line ending, or neither. */
function lineEndingOf(bytes: Buffer): string | undefined {
  const crlf = bytes.includes('\r\n');
  const lf = /(?<!\r)\n/.test(bytes.toString('latin1'));
  if (crlf === lf) return undefined;
  return crlf ? '\r\n' : '\n';
}

function withLineEnding(bytes: Buffer, ending: string | undefined): Buffer {
  return ending ? Buffer.from(bytes.toString('latin1').replace(/\r?\n/g, ending), 'latin1') : bytes;
}
