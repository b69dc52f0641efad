import { someLine } from '../lines.js';
import { anyPattern, decodeLosslessly, withoutEnding } from '../patterns/search.js';
import type { Task } from '../task.js';

export default function requirePattern({ args, files, report }: Task): void {
  const search = anyPattern(args);
  const matches = (bytes: string): boolean => Boolean(search(decodeLosslessly(bytes)));
  const message = 'file does not match any required pattern';
  report.each(files, (file) => {
    const found = args.has('--multiline')
      ? matches(file.text())
      : someLine(file, (line) => matches(withoutEnding(line)));
    if (!found) report.fail(`${file.path}: ${message}\n`, { path: file.path, message });
  });
}
