// Letter case is spelled out in classes, because JavaScript's `i` flag cannot cover only a part of
// a pattern, and pairs other characters than Python does.
import { codeOf, type Range } from '../characters.js';
import type { Flags } from './tree.js';

type Scope = 'ascii' | 'cases of ascii' | 'unicode';

// No script after Adlam has letter case.
const LAST_CASED = 0x1e943;

// The dotted and dotless i, the long s and the Kelvin sign are cases of ASCII letters.
const CASES_OF_ASCII = [0x130, 0x131, 0x17f, 0x212a];

const ASCII_LETTERS = Array.from({ length: 26 }, (_, index) => [65 + index, 97 + index]).flat();

let everyCased: number[] | undefined;
const familiesByScope = new Map<Scope, number[][]>();

/** What a class gains when letter case is ignored. `named` holds the source of its named sets. */
export function otherCases(ranges: readonly Range[], named: string[], flags: Flags): Range[] {
  // Of the named sets, only Unicode properties such as \p{Lu} tell cases apart.
  const properties = named.filter((source) => /^\\p\{(?!Nd\})[^}]*\}$/i.test(source)).join('');
  const property = properties ? new RegExp(`[${properties}]`, 'u') : undefined;
  const has = (code: number): boolean =>
    ranges.some(([first, last]) => code >= first && code <= last) ||
    property?.test(String.fromCodePoint(code)) === true;

  const plain = !property && ranges.every(([, last]) => last < 0x80);
  return families(flags.ascii ? 'ascii' : plain ? 'cases of ascii' : 'unicode')
    .filter((family) => family.some(has))
    .flatMap((family) => family.filter((code) => !has(code)))
    .map((code) => [code, code]);
}

/** Characters are cases of one letter when their lower cases have the same upper case. */
function families(scope: Scope): number[][] {
  const known = familiesByScope.get(scope);
  if (known) return known;
  const byUpperCase = new Map<string, number[]>();
  for (const code of casedCharacters(scope)) {
    // Python takes only the first character of a lower case, so that İ is a plain i.
    const lower = codeOf(String.fromCodePoint(code).toLowerCase());
    const key = String.fromCodePoint(lower).toUpperCase();
    byUpperCase.set(key, [...(byUpperCase.get(key) ?? []), code]);
  }
  const found = [...byUpperCase.values()];
  familiesByScope.set(scope, found);
  return found;
}

/**
 * The characters with letter case: ASCII's, those and their other cases, or Unicode's.
 * The last takes milliseconds to list, which few patterns need.
 */
export function casedCharacters(scope: Scope): readonly number[] {
  if (scope === 'ascii') return ASCII_LETTERS;
  if (scope === 'cases of ascii') return [...ASCII_LETTERS, ...CASES_OF_ASCII];
  const changes = /\p{Changes_When_Casemapped}/u;
  everyCased ??= Array.from({ length: LAST_CASED + 1 }, (_, code) => code).filter((code) =>
    changes.test(String.fromCodePoint(code)),
  );
  return everyCased;
}
