// The diff that Python's difflib prints. It is not a shortest one: it keeps the longest common
// run of lines, then does the same on each side of it.

interface Run {
  from: number;
  to: number;
  length: number;
}

/** Lines `fromStart` to `fromEnd` of the old text, and their counterpart in the new. */
interface Span {
  fromStart: number;
  fromEnd: number;
  toStart: number;
  toEnd: number;
}

const CONTEXT = 3;
// Once this many pairs of lines have been compared, what is left counts as replaced.
const MOST_COMPARISONS = 20_000_000;
const AFTER_LINE = new RegExp(String.raw`(?<=[\n-\f\x1c-\x1e\x85\u2028\u2029])`);

export function unifiedDiff(before: string, after: string, name: string): string {
  const [from, to] = [before.split(AFTER_LINE), after.split(AFTER_LINE)];
  const hunks: Span[][] = [];
  for (const change of findChanges(from, to)) {
    const hunk = hunks.at(-1);
    if (hunk && change.fromStart - (hunk.at(-1) as Span).fromEnd <= 2 * CONTEXT) hunk.push(change);
    else hunks.push([change]);
  }
  return `--- ${name}\n+++ ${name}\n${hunks.map((hunk) => printHunk(hunk, from, to)).join('')}`;
}

function findChanges(from: string[], to: string[]): Span[] {
  const places = placesOfRareLines(to);
  const budget = { left: MOST_COMPARISONS };
  const changes: Span[] = [];
  const pending: Span[] = [{ fromStart: 0, fromEnd: from.length, toStart: 0, toEnd: to.length }];
  for (let span; (span = pending.pop());) {
    if (span.fromStart === span.fromEnd && span.toStart === span.toEnd) continue;
    const run = extend(longestRareRun(from, places, span, budget), from, to, span);
    if (run.length === 0) {
      changes.push(span);
      continue;
    }
    pending.push({ ...span, fromStart: run.from + run.length, toStart: run.to + run.length });
    pending.push({ ...span, fromEnd: run.from, toEnd: run.to });
  }
  return changes;
}

/** In a long text, a line that makes up over 1% of it cannot anchor a match. */
function placesOfRareLines(lines: string[]): Map<string, number[]> {
  const places = new Map<string, number[]>();
  lines.forEach((line, index) => places.get(line)?.push(index) ?? places.set(line, [index]));
  const most = lines.length < 200 ? Infinity : Math.floor(lines.length / 100) + 1;
  return new Map([...places].filter(([, indexes]) => indexes.length <= most));
}

function longestRareRun(
  from: string[],
  places: Map<string, number[]>,
  span: Span,
  budget: { left: number },
): Run {
  let best: Run = { from: span.fromStart, to: span.toStart, length: 0 };
  let runsEndingAt = new Map<number, number>();
  for (let index = span.fromStart; index < span.fromEnd && budget.left-- > 0; index++) {
    const next = new Map<number, number>();
    for (const place of places.get(from[index] as string) ?? []) {
      budget.left--;
      if (place < span.toStart || place >= span.toEnd) continue;
      const length = (runsEndingAt.get(place - 1) ?? 0) + 1;
      next.set(place, length);
      if (length > best.length) best = { from: index - length + 1, to: place - length + 1, length };
    }
    runsEndingAt = next;
  }
  return best;
}

function extend(run: Run, from: string[], to: string[], span: Span): Run {
  const matches = (offset: number): boolean => from[run.from + offset] === to[run.to + offset];
  const first = Math.max(span.fromStart - run.from, span.toStart - run.to);
  const last = Math.min(span.fromEnd - run.from, span.toEnd - run.to);
  let [start, end] = [0, run.length];
  while (start > first && matches(start - 1)) start--;
  while (end < last && matches(end)) end++;
  return { from: run.from + start, to: run.to + start, length: end - start };
}

function printHunk(changes: Span[], from: string[], to: string[]): string {
  const [first, last] = [changes[0], changes.at(-1)] as [Span, Span];
  const lead = Math.min(CONTEXT, first.fromStart);
  const tail = Math.min(CONTEXT, from.length - last.fromEnd);
  const marked = (mark: string, lines: string[]): string => lines.map((l) => mark + l).join('');
  const oldRange = range(first.fromStart - lead, last.fromEnd + tail);
  let text = `@@ -${oldRange} +${range(first.toStart - lead, last.toEnd + tail)} @@\n`;
  let at = first.fromStart - lead;
  for (const { fromStart, fromEnd, toStart, toEnd } of changes) {
    text += marked(' ', from.slice(at, fromStart));
    text += marked('-', from.slice(fromStart, fromEnd)) + marked('+', to.slice(toStart, toEnd));
    at = fromEnd;
  }
  return text + marked(' ', from.slice(at, at + tail));
}

function range(start: number, end: number): string {
  return end - start === 1 ? `${end}` : `${end > start ? start + 1 : start},${end - start}`;
}
