import { LIMITS } from '../../system/limits.js';
import { failUnlessUtf8, findFault, reportFault } from '../formats/syntax.js';
import { checkToml } from '../formats/toml.js';
import type { Task } from '../task.js';

export default function checkTomlFiles({ files, report }: Task): void {
  report.each(files, (file) => {
    const text = failUnlessUtf8(file, report, LIMITS.builtinParseBytes);
    const fault = text && findFault(text.replaceAll('\r\n', '\n'), checkToml);
    if (!fault) return;
    const where = `at line ${fault.line}, column ${fault.column}`;
    reportFault(report, file, fault, `${file.path}: ${fault.message} (${where})`);
  });
}
