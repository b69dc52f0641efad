import { compilePythonRegex } from '../../files/python-regex.js';
import { positionOf, someLine, stripEnd } from '../lines.js';
import type { Task } from '../task.js';
import { UsageError } from '../../system/errors.js';

export default function pygrep({ args, files, report }: Task): void {
  const [source, extra] = args.positional;
  if (source === undefined) throw new UsageError('`entry` must be a pattern');
  if (extra !== undefined) throw new UsageError(`unrecognized argument ${extra}`);
  const multiline = args.has('--multiline');
  const pattern = compilePythonRegex(source, {
    bytes: true,
    ignoreCase: args.has('--ignore-case'),
    multiline,
    dotAll: multiline,
  });

  report.each(files, (file) => {
    const { path } = file;
    const found = (line: number, column: number, quoted: string): void => {
      report.fail('', { path, message: `Matches ${source}`, line, column });
      report.print(`${path}:${line}:`, `${quoted}\n`);
    };
    if (args.has('--negate')) {
      if (multiline ? pattern.test(file.text()) : someLine(file, (t) => pattern.test(t))) return;
      report.fail(`${path}\n`, { path, message: `Nothing matches ${source}` });
    } else if (multiline) {
      const text = file.text();
      const match = pattern.exec(text);
      if (!match) return;
      const { line, column } = positionOf(text, match.index);
      // The first line is quoted whole, the last as far as the match goes.
      const firstBreak = text.indexOf('\n', match.index);
      const end = firstBreak < 0 ? undefined : Math.max(firstBreak, match.index + match[0].length);
      found(line, column, text.slice(match.index - column + 1, end));
    } else {
      someLine(file, (text, line) => {
        const index = text.search(pattern);
        if (index >= 0) found(line, index + 1, stripEnd(text, '\r\n'));
        return false;
      });
    }
  });
}
