import fs from 'node:fs';
import { lstatOrNothing } from '../../system/inputs.js';
import type { Task } from '../task.js';

export default function checkSymlinks({ files, report }: Task): void {
  report.each(files, ({ path, location }) => {
    if (fs.existsSync(location) || !lstatOrNothing(location)?.isSymbolicLink()) return;
    report.fail(`${path}: Broken symlink\n`, { path, message: 'Broken symlink' });
  });
}
