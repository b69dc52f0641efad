import { LIMITS } from '../system/limits.js';
import { firstDifference } from './lines.js';
import type { Task } from './task.js';

/** The body of a hook that sorts the lines of each file, given as a byte string. */
export function sortFiles({ args, files, report }: Task, sort: (text: string) => string): void {
  report.each(files, (file) => {
    const before = file.text(LIMITS.builtinParseBytes);
    const after = sort(before);
    if (after === before) return;
    const verb = args.has('--check') ? 'Would sort' : 'Sorting';
    if (!args.has('--check')) report.fix(file, after);
    const { line } = firstDifference(before, after);
    report.fail(`${verb} ${file.path}\n`, { path: file.path, message: 'Not sorted', line });
  });
}
