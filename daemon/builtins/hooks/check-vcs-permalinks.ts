import { compilePythonRegex } from '../../files/python-regex.js';
import { contains, someLine } from '../lines.js';
import type { Task } from '../task.js';

// Lines of a file, at a ref that is not a commit id.
const MOVING_LINK = String.raw`/[^/ ]+/[^/ ]+/blob/(?![a-fA-F0-9]{4,64}/)[^/. ]+/[^# ]+#L\d`;

export default function checkVcsPermalinks({ args, files, report }: Task): void {
  // The original reads each domain as a regex.
  const patterns = ['github.com', ...args.all('--additional-github-domain')].map((domain) =>
    compilePythonRegex(`https://${domain}${MOVING_LINK}`, { bytes: true }),
  );
  let found = false;
  report.each(files, (file) => {
    if (!contains(file, /\/blob\//)) return;
    someLine(file, (text, line) => {
      for (const pattern of patterns) {
        const column = text.search(pattern) + 1;
        if (column === 0) continue;
        found = true;
        report.fail('', { path: file.path, message: 'Link is not a permalink', line, column });
        report.print(`${file.path}:${line}:`, text);
      }
      return false;
    });
  });
  if (!found) return;
  report.print(
    '\nNon-permanent github link detected.\nOn any page on github press [y] to load a permalink.\n',
  );
}
