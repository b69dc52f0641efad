import type { Task } from '../task.js';
import { NUMBER, parseJson, type Dialect } from './json.js';
import { failUnlessUtf8, findFault, reportFault } from './syntax.js';

const CONTROL_LETTERS: Record<string, string> = {
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
  0: '\0',
};

const HEX4 = String.raw`u[\da-fA-F]{4}`;
// Half of a surrogate pair is not text.
const UNICODE = String.raw`u[dD][89abAB][\da-fA-F]{2}\\u[dD][c-fC-F][\da-fA-F]{2}|(?!u[dD][89a-fA-F])${HEX4}`;
const JSON5_ESCAPE = String.raw`\\(?:${UNICODE}|x[\da-fA-F]{2}|0(?!\d)|\r\n|[^\dxu])`;
const quoted = (quote: string): string =>
  String.raw`${quote}[^${quote}\\\n\r]*(?:${JSON5_ESCAPE}[^${quote}\\\n\r]*)*${quote}`;

export const JSONC: Dialect = {
  space: /(?:[\t-\r\x85\p{Z}]+|\/\/[^\n\r]*|\/\*[^]*?\*\/)*/uy,
  string: new RegExp(String.raw`"[^"\\]*(?:\\(?:["\\/bfnrt]|${UNICODE})[^"\\]*)*"`, 'y'),
  atom: new RegExp(`true|false|null|${NUMBER}`, 'y'),
  mayBeBlank: true,
  decode,
};

export const JSON5: Dialect = {
  space: /(?:\s+|\/\/.*|\/\*[^]*?\*\/)*/y,
  string: new RegExp(`${quoted('"')}|${quoted("'")}`, 'y'),
  atom: /true|false|null|[-+]?(?:Infinity|NaN|0[xX][\da-fA-F]+|(?:(?:0|[1-9]\d*)(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?)/y,
  name: new RegExp(
    String.raw`(?:[\p{L}\p{Nl}$_]|\\${HEX4})(?:[\p{ID_Continue}$\u200c\u200d]|\\${HEX4})*`,
    'uy',
  ),
  trailingCommas: true,
  decode,
};

/** The body of a hook that checks one dialect. An empty file passes. */
export function checkDialect({ files, report }: Task, name: string, dialect: Dialect): void {
  report.each(files, (file) => {
    const text = failUnlessUtf8(file, report);
    const fault = text && findFault(text, () => parseJson(text, dialect));
    if (!fault) return;
    const where = `line ${fault.line} column ${fault.column}`;
    reportFault(
      report,
      file,
      fault,
      `${file.path}: Failed to ${name} decode (${fault.message}: ${where})`,
    );
  });
}

function decode(token: string): string {
  const body = /^["']/.test(token) ? token.slice(1, -1) : token;
  return body.replace(/\\(?:(u....|x..)|(.)|\r?[^])/g, (_, code?: string, letter = '') =>
    code ? String.fromCharCode(parseInt(code.slice(1), 16)) : (CONTROL_LETTERS[letter] ?? letter),
  );
}
