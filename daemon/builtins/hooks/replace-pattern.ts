import { UsageError } from '../../system/errors.js';
import { looksBinary, mapLines, positionOf, replaceable } from '../lines.js';
import type { RustRegex } from '../patterns/rust-regex.js';
import { compilePattern, decodeLosslessly, restore, withoutEnding } from '../patterns/search.js';
import type { Task } from '../task.js';

/** Literal text, and the numbers of capture groups. */
type Template = (string | number)[];

export default function replacePattern({ args, files, report }: Task): void {
  const [source, replacement, extra] = args.positional;
  if (source === undefined || replacement === undefined || extra !== undefined) {
    throw new UsageError('`args` must give one pattern and its replacement');
  }
  const pattern = compilePattern(source, args);
  const template = parseTemplate(replacement, pattern);
  const message = 'matching text would be replaced';

  report.each(files, (file) => {
    if (looksBinary(file)) return;
    const replace = (bytes: string, firstLine: number): string => {
      const text = decodeLosslessly(bytes);
      const { result, firstChange } = substitute(text, pattern.regex, template);
      if (result === text) return bytes;
      const { line: offset, column } = positionOf(text, firstChange);
      const line = firstLine + offset - 1;
      const output = args.has('--check') ? `${file.path}:${line}: ${message}\n` : '';
      report.fail(output, { path: file.path, message, line, column });
      return restore(result);
    };
    const after = args.has('--multiline')
      ? replace(file.text(), 1)
      : mapLines(file, (line, number) => {
          const body = withoutEnding(line);
          return replace(body, number) + line.slice(body.length);
        });
    if (after === undefined || args.has('--check') || after === file.text()) return;
    report.fix(file, after);
    report.print(`Fixing ${file.path}\n`);
  });
}

/** `$1`, `$name` and `${name}` name groups, and `$$` is a dollar sign. */
function parseTemplate(template: string, { groups }: RustRegex): Template {
  return template.split(/(\$(?:\$|\w+|\{[^}]*\}?))/).map((part, index) => {
    if (index % 2 === 0) return part;
    if (part === '$$') return '$';
    const name = part.slice(1).replace(/^\{(.*)\}$/s, '$1');
    const number = groups.get(name.replace(/^0+(?=\d+$)/, ''));
    if (number === undefined) throw new UsageError(`${part} names no group of the pattern`);
    return number;
  });
}

function substitute(
  text: string,
  regex: RegExp,
  template: Template,
): { result: string; firstChange: number } {
  let result = '';
  let copied = -1;
  let firstChange = -1;
  for (const match of replaceable(text).matchAll(regex)) {
    // Rust finds no empty match where the last match ended.
    if (match[0] === '' && match.index === copied) continue;
    const group = (number: number): string =>
      (number ? match.groups?.[`g${number}`] : match[0]) ?? '';
    const value = template.map((part) => (typeof part === 'string' ? part : group(part))).join('');
    if (firstChange < 0 && value !== match[0]) firstChange = match.index;
    result += text.substring(copied, match.index) + value;
    copied = match.index + match[0].length;
  }
  return { result: result + text.substring(copied), firstChange };
}
