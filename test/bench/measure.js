export function timed(work) {
  const started = performance.now();
  const result = work();
  return { result, ms: performance.now() - started };
}

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Prints a Markdown table, so that results can go straight into the docs. */
export function printTable(head, rows) {
  const line = (cells) => console.log(`| ${cells.join(' | ')} |`);
  line(head);
  line(head.map(() => '---'));
  rows.forEach(line);
  console.log();
}

export const ms = (value) => `${value.toFixed(value < 100 ? 1 : 0)} ms`;

export function expect(result, code, what) {
  if ((result.code === 0) !== (code === 0)) {
    throw new Error(`${what} ended with ${result.code}:\n${result.output}`);
  }
  return result;
}
