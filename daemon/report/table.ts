import stringWidth from 'string-width';

/** Lines with the cells of each column aligned. Cells may be coloured. */
export function table(rows: readonly (readonly string[])[], indent = ''): string[] {
  const widthOf = (column: number): number =>
    Math.max(...rows.map((row) => stringWidth(row[column] ?? '')));
  const widths = Array.from(
    { length: Math.max(0, ...rows.map((row) => row.length)) },
    (_, column) => widthOf(column),
  );
  const pad = (cell: string, column: number): string =>
    cell + ' '.repeat((widths[column] ?? 0) - stringWidth(cell));
  return rows.map((row) => (indent + row.map(pad).join('  ')).trimEnd());
}
