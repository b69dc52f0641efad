import { failUnlessUtf8 } from '../formats/syntax.js';
import type { Task } from '../task.js';

const MARK = '\xef\xbb\xbf';

export default function fixByteOrderMarker({ args, files, report }: Task): void {
  report.each(files, (file) => {
    if (file.slice(0, MARK.length) !== MARK) return;
    const diagnostic = { path: file.path, message: 'Byte-order mark', line: 1, column: 1 };
    if (args.has('--check')) {
      return report.fail(`${file.path}: would remove byte-order marker\n`, diagnostic);
    }
    if (failUnlessUtf8(file, report) === undefined) return;
    report.fix(file, file.text().slice(MARK.length));
    report.fail(`${file.path}: removed byte-order marker\n`, diagnostic);
  });
}
