import { ParseError, parseTOML } from 'toml-eslint-parser';
import { LIMITS } from '../../system/limits.js';
import { failUnlessUtf8, findFault, Malformed, reportFault } from '../formats/syntax.js';
import type { Task } from '../task.js';

export default function checkToml({ files, report }: Task): void {
  report.each(files, (file) => {
    const text = failUnlessUtf8(file, report, LIMITS.builtinParseBytes);
    const fault = text && findFault(text, check);
    if (!fault) return;
    const where = `at line ${fault.line}, column ${fault.column}`;
    reportFault(report, file, fault, `${file.path}: ${fault.message} (${where})`);
  });
}

function check(text: string): void {
  try {
    parseTOML(text, { tomlVersion: '1.0' });
  } catch (error) {
    throw error instanceof ParseError ? new Malformed(error.message, error.index) : error;
  }
}
