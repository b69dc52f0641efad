import { distance } from 'fastest-levenshtein';

/** ` Did you mean \`x\`?` for the candidate nearest a mistyped word, or nothing if none is near. */
export function didYouMean(word: string, candidates: Iterable<string>): string {
  let best: string | undefined;
  let bound = Math.max(2, Math.floor(word.length / 3)) + 1;
  for (const candidate of candidates) {
    const edits = distance(word.toLowerCase(), candidate.toLowerCase());
    if (edits < bound && edits < word.length) [best, bound] = [candidate, edits];
  }
  return best === undefined ? '' : ` Did you mean \`${best}\`?`;
}
