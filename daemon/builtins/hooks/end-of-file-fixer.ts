import type { InputFile } from '../input-file.js';
import { positionOf, stripEnd } from '../lines.js';
import type { Task } from '../task.js';

const HEAD_BYTES = 16 * 1024;

export default function endOfFileFixer({ args, files, report }: Task): void {
  report.each(files, (file) => {
    if (endsWell(file)) return;
    const before = file.text();
    const body = stripEnd(before, '\r\n');
    const [ending = '\n'] = /^(?:\r\n|\r|\n)/.exec(before.slice(body.length)) ?? [];
    const after = body === '' ? '' : body + ending;
    if (after === before) return;

    const message = body === before ? 'No newline at end of file' : 'Blank lines at end of file';
    const { line } = positionOf(before, Math.min(before.length, after.length));
    const verb = args.has('--check') ? 'Would fix' : 'Fixing';
    if (!args.has('--check')) report.fix(file, after);
    report.fail(`${verb} ${file.path}\n`, { path: file.path, message, line });
  });
}

/** Reads little of a large file, and asks no size of a small one. */
function endsWell(file: InputFile): boolean {
  const head = file.slice(0, HEAD_BYTES);
  const tail = head.length < HEAD_BYTES ? head.slice(-3) : file.slice(file.size() - 3, 3);
  return /^$|[^\r\n](?:\r\n|\r|\n)$/.test(tail);
}
