import { DuplicateKey, parseJson, PYTHON_JSON } from '../formats/json.js';
import { findFault, reportFault } from '../formats/syntax.js';
import { fromUtf16, fromUtf32 } from '../formats/wide-text.js';
import { fromUtf8, replaceable } from '../lines.js';
import type { Task } from '../task.js';

export default function checkJson({ files, report }: Task): void {
  report.each(files, (file) => {
    const failed = (cause: string): string => `${file.path}: Failed to json decode (${cause})`;
    const text = decode(file.text());
    if (text === undefined) {
      const message = 'not valid UTF-8, UTF-16 or UTF-32';
      return report.fail(`${failed(message)}\n`, { path: file.path, message });
    }
    const fault = findFault(text, () => parseJson(text, PYTHON_JSON));
    if (!fault) return;
    const where = `: line ${fault.line} column ${fault.column}`;
    const isDuplicate = fault.cause instanceof DuplicateKey;
    reportFault(report, file, fault, failed(fault.message + (isDuplicate ? '' : where)));
  });
}

/** Python tells the encoding by a byte-order mark or by where the first zeros are. */
function decode(bytes: string): string | undefined {
  const start = bytes.slice(0, 4);
  const bigEndian = /^[\0\xfe]/.test(start);
  let text: string | undefined;
  if (/^(\0\0[^]{2}|\xff\xfe\0\0|[^]\0\0\0)$/.test(start)) text = fromUtf32(bytes, bigEndian);
  else if (/^(\xfe\xff|\xff\xfe|\0|[^]\0)/.test(start)) text = fromUtf16(bytes, bigEndian);
  // It also lets halves of surrogate pairs through.
  else {
    text = fromUtf8(bytes) ?? fromUtf8(replaceable(bytes).replace(/\xed(?=[\xa0-\xbf])/g, '\xee'));
  }
  return text?.startsWith('\uFEFF') ? text.slice(1) : text;
}
