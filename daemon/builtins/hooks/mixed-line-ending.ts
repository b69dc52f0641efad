import type { InputFile } from '../input-file.js';
import { contains, mapLines, replaceable, someLine } from '../lines.js';
import type { Task } from '../task.js';

// In order of preference, for a tie.
const ENDINGS = { lf: '\n', crlf: '\r\n', cr: '\r' };
type Ending = keyof typeof ENDINGS;

export default function mixedLineEnding({ args, files, report }: Task): void {
  const mode = (args.last('--fix') ?? 'auto') as Ending | 'auto' | 'no';
  const chosen = mode === 'auto' || mode === 'no' ? undefined : mode;

  report.each(files, (file) => {
    if ((chosen ?? 'lf') === 'lf' && !contains(file, /\r/)) return;
    const uses = endingsIn(file);
    const target = chosen ?? uses.reduce((best, use) => (use.count > best.count ? use : best)).name;
    const strays = uses.filter((use) => use.name !== target && use.count > 0);
    if (strays.length === 0) return;

    const line = Math.min(...strays.map((use) => use.firstLine));
    const message = `Line ending is not ${target.toUpperCase()}`;
    report.note({ path: file.path, message, line });
    if (mode === 'no') return report.fail(`${file.path}: mixed line endings\n`);
    // The last line gets an ending too.
    const convert = (text: string): string =>
      replaceable(/[\r\n]$/.test(text) ? text : `${text}\n`).replace(
        /\r\n|\r|\n/g,
        ENDINGS[target],
      );
    report.fix(file, mapLines(file, convert) as string);
    report.fail(`${file.path}: fixed mixed line endings\n`);
  });
}

function endingsIn(file: InputFile): { name: Ending; count: number; firstLine: number }[] {
  const uses = (Object.keys(ENDINGS) as Ending[]).map((name) => ({ name, count: 0, firstLine: 0 }));
  const count = (name: Ending, line: number): void => {
    for (const use of uses) if (use.name === name && use.count++ === 0) use.firstLine = line;
  };
  someLine(file, (line, number) => {
    for (let at = line.indexOf('\r'); at >= 0; at = line.indexOf('\r', at + 1)) {
      count(line[at + 1] === '\n' ? 'crlf' : 'cr', number);
    }
    if (line.endsWith('\n') && !line.endsWith('\r\n')) count('lf', number);
    return false;
  });
  return uses;
}
