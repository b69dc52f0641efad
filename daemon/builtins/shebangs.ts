import type { Task } from './task.js';

/** The paths of the files that start with `#!`, or of those that do not. */
export function pathsByShebang({ files, report }: Task, hasShebang: boolean): string[] {
  const paths: string[] = [];
  report.each(files, (file) => {
    if ((file.slice(0, 2) === '#!') === hasShebang) paths.push(file.path);
  });
  return paths;
}

/** A path in a suggested command, quoted as Python's shlex does. */
export function shellWord(path: string): string {
  return /^[\w@%+=:,./-]+$/.test(path) ? path : `'${path.replaceAll("'", `'"'"'`)}'`;
}
