import { LIMITS } from '../../system/limits.js';
import { failUnlessUtf8, findFault, reportFault, unifyNewlines } from '../formats/syntax.js';
import { checkYaml, type YamlMode } from '../formats/yaml/check.js';
import type { Task } from '../task.js';

export default function checkYamlFiles({ args, files, report }: Task): void {
  let mode: YamlMode = args.has('--allow-multiple-documents') ? 'multiple' : 'single';
  if (args.has('--unsafe')) mode = 'syntax';
  report.each(files, (file) => {
    const raw = failUnlessUtf8(file, report, LIMITS.builtinParseBytes);
    if (raw === undefined) return;
    const text = unifyNewlines(raw.startsWith('\uFEFF') ? raw.slice(1) : raw);
    const fault = findFault(text, () => checkYaml(text, mode));
    if (!fault) return;
    const where = `in "${file.path}", line ${fault.line}, column ${fault.column}`;
    reportFault(report, file, fault, `${fault.message}\n  ${where}`);
  });
}
