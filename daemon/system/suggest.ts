import { distance } from 'fastest-levenshtein';

/** ` Did you mean \`x\`?` for the candidate nearest a mistyped word, or nothing if none is near. */
export function didYouMean(word: string, candidates: Iterable<string>): string {
  let best: string | undefined;
  let bound = Math.max(2, Math.floor(word.length / 3)) + 1;
  for (const candidate of candidates) {
    const edits = distance(word.toLowerCase(), candidate.toLowerCase());
    // Letters are more often left out than replaced, so of two as near the longer wins.
    const longer = edits === bound && best !== undefined && candidate.length > best.length;
    if ((edits < bound || longer) && edits < word.length) [best, bound] = [candidate, edits];
  }
  return best === undefined ? '' : ` Did you mean \`${best}\`?`;
}
