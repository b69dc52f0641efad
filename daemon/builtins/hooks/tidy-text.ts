import type { InputFile } from '../input-file.js';
import { firstDifference, fromUtf8, splitLines, stripEnd, toBytes } from '../lines.js';
import type { Task } from '../task.js';

const CONTEXT = 3;
/** Unicode's White_Space. */
const SPACES =
  '\t\v\f\r \x85\xa0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u2028\u2029\u202f\u205f\u3000';

/** Each gives a file's content as it should be, or nothing for a file that it does not apply to. */
const RULES: Record<string, (file: InputFile) => string | undefined> = {
  'trailing-whitespace': (file) =>
    onText(file, (text) =>
      text
        .split('\n')
        .map((line) => stripEnd(line, SPACES))
        .join('\n'),
    ),
  'final-newline': (file) => onText(file, (text) => text && `${stripEnd(text, '\n')}\n`),
  'smart-quotes': (file) =>
    onText(file, (text) =>
      text.replace(/[\u201c\u201d\u201f\uff02]/g, '"').replace(/[\u2018\u2019\u201b\uff07]/g, "'"),
    ),
  'byte-order-mark': (file) =>
    file.slice(0, 3) === '\xef\xbb\xbf' ? file.text().slice(3) : undefined,
  'mixed-line-endings'(file) {
    const bytes = file.text();
    const applies = bytes.includes('\r\n') && /(?<!\r)\n/.test(bytes) && !bytes.includes('\0');
    return applies ? bytes.replaceAll('\r\n', '\n') : undefined;
  },
};

/** Lists the files that break a rule, shows a diff, or fixes them. Fixing is not a failure. */
export default function tidyText({ args, files, report }: Task): void {
  const [name = ''] = args.positional;
  report.each(files, (file) => {
    const after = RULES[name]?.(file);
    if (after === undefined || after === file.text()) return;
    const { path } = file;
    const finding = {
      path,
      message: name.replaceAll('-', ' '),
      line: firstDifference(file.text(), after).line,
    };
    if (args.has('--diff')) {
      report.fail('', finding);
      report.print('', patchOf(file.text(), after, toBytes(path)));
    } else if (args.has('--fix') && !args.has('--check')) {
      report.note(finding);
      report.fix(file, after);
    } else report.fail(`${path}\n`, finding);
  });
}

function onText(file: InputFile, change: (text: string) => string): string | undefined {
  const text = file.slice(0, 8192).includes('\0') ? undefined : fromUtf8(file.text());
  return text === undefined ? undefined : toBytes(change(text));
}

/** A diff that git can apply. The rules keep each line in its place, so lines compare in pairs. */
function patchOf(before: string, after: string, name: string): string {
  const [from, to] = [splitLines(before), splitLines(after)];
  const hunks: { start: number; end: number }[] = [];
  for (let at = 0; at < from.length; at++) {
    if (from[at] === to[at]) continue;
    const last = hunks.at(-1);
    const end = at + 1 + CONTEXT;
    if (last && at - CONTEXT <= last.end) last.end = end;
    else hunks.push({ start: Math.max(0, at - CONTEXT), end });
  }
  const marked = (sign: string, line = ''): string =>
    line && sign + line + (line.endsWith('\n') ? '' : '\n\\ No newline at end of file\n');
  const printed = hunks.map(({ start, end }) => {
    const [old, fixed] = [from.slice(start, end), to.slice(start, end)];
    const lines = old.map((line, at) =>
      line === fixed[at] ? marked(' ', line) : marked('-', line) + marked('+', fixed[at]),
    );
    return `@@ -${start + 1},${old.length} +${start + Math.sign(fixed.length)},${fixed.length} @@\n${lines.join('')}`;
  });
  return `--- a/${name}\n+++ b/${name}\n${printed.join('')}`;
}
