import type { Task } from './task.js';

/** The `fail` language: the hook's file filter has already found what is wrong. */
export function refuseFiles({ files, report }: Task, message: string): void {
  report.fail(`${message}\n\n${files.map((file) => file.path).join('\n')}\n`);
  for (const { path } of files) report.note({ path, message });
}
