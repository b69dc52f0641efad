import { positionOf, someLine, type Position } from '../lines.js';
import { anyPattern, decodeLosslessly, restore, withoutEnding } from '../patterns/search.js';
import type { Task } from '../task.js';

export default function denyPattern({ args, files, report }: Task): void {
  const search = anyPattern(args);
  report.each(files, (file) => {
    const found = (place: Position, quoted: string): void => {
      report.fail('', { path: file.path, message: 'Matches a denied pattern', ...place });
      report.print(`${file.path}:${place.line}:`, quoted.endsWith('\n') ? quoted : `${quoted}\n`);
    };
    if (args.has('--multiline')) {
      const match = search(decodeLosslessly(file.text()));
      if (match) found(positionOf(match.input, match.index), restore(match[0]));
      return;
    }
    someLine(file, (text, line) => {
      const bytes = withoutEnding(text);
      const match = search(decodeLosslessly(bytes));
      if (match) found({ line, column: match.index + 1 }, bytes);
      return false;
    });
  });
}
