import { UsageError } from '../../system/errors.js';
import { parseInteger } from '../arguments.js';
import { contains, looksBinary, mapLines, replaceable } from '../lines.js';
import type { Task } from '../task.js';

// Of lines with text: blank ones are left to trailing-whitespace.
const INDENT = /(?<=^|\r)[ \t]+(?=[^ \t\r\n])/g;

export default function normalizeIndentation({ args, files, report }: Task): void {
  const useTabs = args.last('--indent') === 'tabs';
  const size = parseInteger(args.last('--tab-size') ?? '4') as number;
  if (size < 1 || size > 255) throw new UsageError('--tab-size must be from 1 to 255');
  const normalize = (indent: string): string => {
    let width = 0;
    for (const char of indent) width += char === '\t' ? size - (width % size) : 1;
    return useTabs ? '\t'.repeat(width / size) + ' '.repeat(width % size) : ' '.repeat(width);
  };
  const message = 'indentation needs normalization';

  report.each(files, (file) => {
    if (looksBinary(file) || !(useTabs || contains(file, /\t/))) return;
    const after = mapLines(file, (text, line) => {
      const mark = line === 1 && text.startsWith('\xef\xbb\xbf') ? text.slice(0, 3) : '';
      const fixed = mark + replaceable(text).slice(mark.length).replace(INDENT, normalize);
      if (fixed !== text) report.note({ path: file.path, message, line, column: 1 });
      return fixed;
    });
    if (after === undefined) return;
    if (args.has('--check')) return report.fail(`${file.path}: ${message}\n`);
    report.fix(file, after);
    report.fail(`Fixing ${file.path}\n`);
  });
}
