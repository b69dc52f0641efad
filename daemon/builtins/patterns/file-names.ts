import { basename } from 'node:path';
import type { Task } from '../task.js';
import { anyPattern } from './search.js';

/** Fail each file whose base name matches a pattern, or each whose name does not. */
export function refuseNames(
  { args, files, report }: Task,
  matching: boolean,
  message: string,
): void {
  const search = anyPattern(args);
  for (const { path } of files) {
    if (Boolean(search(basename(path))) !== matching) continue;
    report.fail(`${path}: ${message}\n`, { path, message });
  }
}
