import { findFault, reportFault } from '../formats/syntax.js';
import { decodeXml } from '../formats/xml-text.js';
import { checkXml } from '../formats/xml.js';
import type { Task } from '../task.js';

const UNDECODABLE = { message: 'the file is not in its declared encoding', line: 1, column: 1 };

export default function checkXmlFiles({ files, report, standIn }: Task): void {
  report.each(files, (file) => {
    const text = decodeXml(file.text(), standIn);
    const fault = text === undefined ? UNDECODABLE : findFault(text, checkXml);
    if (!fault) return;
    const cause = `${file.path}:${fault.line}:${fault.column - 1}: ${fault.message}`;
    reportFault(report, file, fault, `${file.path}: Failed to xml parse (${cause})`);
  });
}
