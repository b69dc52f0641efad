// The system does not say who wrote a file, so an editor's save is told from a fixer's work by its
// content. That chooses which version stays in the work tree; the other is kept either way.

/** The user's version, the staged one that replaced it, and what the path holds now. */
export interface Texts {
  mine: Buffer;
  base: Buffer;
  current: Buffer;
}

type Counts = Map<string, number>;

/** Whether `current` has some of the hidden edit, which an editor's buffer holds and no hook saw. */
export function carriesEdit(texts: Texts): boolean {
  if (texts.mine.equals(texts.base)) return false;
  if (texts.current.equals(texts.mine)) return true;
  const words = countEach(texts, wordsIn);
  const added = gained(words.base, words.mine);
  if (added.size === 0) {
    const removed = gained(words.mine, words.base);
    const removedNow = gained(words.current, words.base);
    return removed.size > 0 && [...removed].every((word) => removedNow.has(word));
  }
  const addedNow = gained(words.base, words.current);
  if ([...added].filter((word) => addedNow.has(word)).length > added.size / 2) return true;

  const lines = countEach(texts, (text) => text.split('\n').map((line) => line.trim()));
  const linesNow = gained(lines.base, lines.current);
  return [...gained(lines.base, lines.mine)].some(
    (line) => linesNow.has(line) && wordsIn(line).some((word) => added.has(word)),
  );
}

/** Whether `current` is the start of `base` and no more, as a killed fixer leaves a file. */
export function isCutShort({ base, current }: Texts): boolean {
  const [whole, start] = [squeezed(base), squeezed(current)];
  return start.length < whole.length && whole.startsWith(start);
}

/** Whether `current` differs from `base` in white space alone. */
export function isRespaced({ base, current }: Texts): boolean {
  return squeezed(base) === squeezed(current);
}

function countEach(texts: Texts, split: (text: string) => string[]): Record<keyof Texts, Counts> {
  const count = (bytes: Buffer): Counts => {
    const counts: Counts = new Map();
    for (const item of split(bytes.toString('latin1'))) {
      counts.set(item, (counts.get(item) ?? 0) + 1);
    }
    return counts;
  };
  return { mine: count(texts.mine), base: count(texts.base), current: count(texts.current) };
}

function wordsIn(text: string): string[] {
  return text.match(/[\w\x80-\xff]+/g) ?? [];
}

function gained(before: Counts, after: Counts): Set<string> {
  return new Set([...after].filter(([key, n]) => n > (before.get(key) ?? 0)).map(([key]) => key));
}

function squeezed(bytes: Buffer): string {
  return bytes.toString('latin1').replace(/[ \t\r\n]+/g, '');
}
