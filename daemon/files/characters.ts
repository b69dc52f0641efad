// Characters as JavaScript regex source. Those above U+00FF need the `u` flag.

/** The first and last code point, inclusive. */
export type Range = readonly [number, number];

/** Safe inside and outside a class. */
export function characterSource(code: number): string {
  if (code > 0xff) return `\\u{${code.toString(16)}}`;
  const character = String.fromCharCode(code);
  return /\w/.test(character) ? character : `\\x${code.toString(16).padStart(2, '0')}`;
}

/** The inside of a class. */
export function rangesSource(ranges: readonly Range[]): string {
  return ranges
    .map(([first, last]) =>
      first === last
        ? characterSource(first)
        : `${characterSource(first)}-${characterSource(last)}`,
    )
    .join('');
}

export function codeOf(character: string): number {
  return character.codePointAt(0) ?? 0;
}

/** Matches exactly this text, outside a class. */
export function literalSource(text: string): string {
  return text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');
}
