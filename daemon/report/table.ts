import { widthOf } from './width.js';

/** Lines with the cells of each column aligned. Cells may be coloured. */
export function table(rows: readonly (readonly string[])[], indent = ''): string[] {
  const widest = (column: number): number =>
    Math.max(...rows.map((row) => widthOf(row[column] ?? '')));
  const widths = Array.from(
    { length: Math.max(0, ...rows.map((row) => row.length)) },
    (_, column) => widest(column),
  );
  const pad = (cell: string, column: number): string =>
    cell + ' '.repeat((widths[column] ?? 0) - widthOf(cell));
  return rows.map((row) => (indent + row.map(pad).join('  ')).trimEnd());
}
