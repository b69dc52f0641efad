import { stripVTControlCharacters } from 'node:util';

/** One complaint in a tool's output. */
export interface Finding {
  /** As the tool named it. */
  path: string;
  message: string;
  line?: number;
  column?: number;
  warning?: boolean;
}

const MOST_LINES = 20_000;
const LONGEST_LINE = 2000;

// path:1:2: message, path:1: message, path:1 message, path(1,2): message
const INLINE = /^(.+?)(?::(\d+)(?::(\d+))?(?::|\s)|\((\d+),(\d+)\):)\s*(.*)$/;
// Below a line that names the file, as ESLint, stylelint and yamllint print them.
const INDENTED = /^\s+(\d+):(\d+)\s+(error|warning|✖|⚠)\s+(.*)$/;
// Below the message, as ruff and rustc print them.
const POINTER = /^\s*--> (.+):(\d+):(\d+)$/;

/** The complaints in a tool's output about files for which `isFile` holds. */
export function parseFindings(output: string, isFile: (path: string) => boolean): Finding[] {
  const findings: Finding[] = [];
  let heading: string | undefined;
  let previous = '';
  for (const whole of stripVTControlCharacters(output).split(/\r?\n/, MOST_LINES)) {
    const text = whole.slice(0, LONGEST_LINE);
    const [indented, pointer, inline] = [INDENTED, POINTER, INLINE].map((form) => form.exec(text));
    if (indented && heading !== undefined) {
      const [, line, column, level = '', message = ''] = indented;
      findings.push({
        ...at(heading, line, column),
        message: message.replace(/\s{2,}/g, ' '),
        warning: /warning|⚠/.test(level),
      });
    } else if (pointer?.[1] && isFile(pointer[1])) {
      findings.push({ ...at(pointer[1], pointer[2], pointer[3]), message: previous });
    } else if (inline?.[1] && isFile(inline[1])) {
      const message = inline[6] ?? '';
      findings.push({
        ...at(inline[1], inline[2] ?? inline[4], inline[3] ?? inline[5]),
        message,
        warning: /^\[?(warning|note)\b/.test(message),
      });
    } else if (/^\S/.test(text)) {
      heading = isFile(text) ? text : undefined;
    }
    previous = text;
  }
  return findings;
}

function at(
  path: string,
  line: string | undefined,
  column: string | undefined,
): Omit<Finding, 'message'> {
  return { path, line: Number(line) || undefined, column: Number(column) || undefined };
}
