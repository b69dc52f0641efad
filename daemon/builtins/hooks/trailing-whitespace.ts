import path from 'node:path';
import { UsageError } from '../../system/errors.js';
import { ASCII_SPACE, contains, mapLines, stripEnd, toBytes } from '../lines.js';
import type { Task } from '../task.js';

const MAY_NEED_FIXING = /[ \t\v\f]\r?(?:\n|$)|\r\r\n|\r$/;

export default function trailingWhitespace({ args, files, report }: Task): void {
  if (args.has('--no-markdown-linebreak-ext')) {
    report.print('--no-markdown-linebreak-ext now does nothing!\n');
  }
  const isMarkdown = markdownTest(args.all('--markdown-linebreak-ext'));
  const characters = toBytes(args.last('--chars') ?? ASCII_SPACE);

  report.each(files, (file) => {
    if (characters === ASCII_SPACE && !contains(file, MAY_NEED_FIXING)) return;
    const keepBreaks = isMarkdown(file.path);
    const after = mapLines(file, (line, number) => {
      const ending = line.endsWith('\r\n') ? '\r\n' : line.endsWith('\n') ? '\n' : '';
      const text = line.slice(0, line.length - ending.length);
      const trimmed = trim(text, characters, keepBreaks);
      if (trimmed === text) return line;
      const column = Buffer.from(trimmed, 'latin1').toString().length + 1;
      report.note({ path: file.path, message: 'Trailing whitespace', line: number, column });
      return trimmed + ending;
    });
    if (after === undefined) return;
    if (args.has('--check')) return report.fail(`Would fix ${file.path}\n`);
    report.fix(file, after);
    report.fail(`Fixing ${file.path}\n`);
  });
}

function markdownTest(values: readonly string[]): (file: string) => boolean {
  if (values.includes('')) throw new UsageError('--markdown-linebreak-ext needs an extension');
  const extensions = values
    .join(',')
    .split(',')
    .map((extension) => extension.toLowerCase().replace(/^\.+/, ''));
  const bad = extensions.find((extension) => /[./\\:]/.test(extension));
  if (bad) throw new UsageError(`--markdown-linebreak-ext got '${bad}', which is not an extension`);
  if (values.includes('*')) return () => true;
  return (file) => {
    const extension = path.extname(path.basename(file.toLowerCase()).replace(/^\.+/, ''));
    return extension !== '' && extensions.includes(extension.slice(1));
  };
}

/** In Markdown, two spaces after text are a line break. */
function trim(text: string, characters: string, keepBreaks: boolean): string {
  const isBreak = keepBreaks && text.endsWith('  ') && stripEnd(text) !== '';
  return isBreak ? `${stripEnd(text.slice(0, -2), characters)}  ` : stripEnd(text, characters);
}
