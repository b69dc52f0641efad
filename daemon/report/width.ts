import stringWidth from 'string-width';

/** The columns that text takes on a terminal. The library is slow, and most text is plain. */
export function widthOf(text: string): number {
  return /^[ -~]*$/.test(text) ? text.length : stringWidth(text);
}
