import { widthOf } from './width.js';

/**
 * Breaks lines that are wider than the terminal between words, and indents what is carried over.
 * A command in backticks is never broken, so that it can be copied.
 */
export function fold(text: string, columns: number | undefined): string {
  if (!columns) return text;
  return text
    .split('\n')
    .flatMap((line) => foldLine(line, columns))
    .join('\n');
}

function foldLine(line: string, columns: number): string[] {
  if (widthOf(line) <= columns) return [line];
  const indent = ' '.repeat(line.search(/[^ ]|$/) + 2);
  // A table's row is squeezed, and breaks between cells before it breaks within one.
  const [first = '', ...cells] = line.split(/(?<=\S) {2,}/);
  const lines = [''];
  const add = (piece: string, gap: string): void => {
    const last = lines.pop() ?? '';
    if (last === '') lines.push(piece);
    else if (widthOf(last + gap + piece) <= columns) lines.push(last + gap + piece);
    else lines.push(last, indent + piece);
  };
  for (const cell of [first, ...cells]) {
    const pieces = widthOf(indent + cell) <= columns ? [cell] : wordsOf(cell);
    pieces.forEach((piece, index) => add(piece, index === 0 ? '  ' : ' '));
  }
  return lines;
}

function wordsOf(cell: string): string[] {
  return cell.match(/(?:^ +)?(?:`[^`]*`|[^ ])+/g) ?? [];
}
