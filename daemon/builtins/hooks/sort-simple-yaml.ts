import { LIMITS } from '../../system/limits.js';
import { failUnlessUtf8, unifyNewlines } from '../formats/syntax.js';
import { compareCodePoints, firstDifference, stripEnd, toBytes } from '../lines.js';
import type { Task } from '../task.js';

// What Python strips from text by default.
const TEXT_SPACE =
  ' \t\v\f\x1c\x1d\x1e\x1f\x85\xa0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u2028\u2029\u202f\u205f\u3000';

export default function sortSimpleYaml({ files, report }: Task): void {
  report.each(files, (file) => {
    const text = failUnlessUtf8(file, report, LIMITS.builtinParseBytes);
    if (!text) return;
    const lines = unifyNewlines(text).replace(/\n$/, '').split('\n');
    const before = lines.map((line) => `${stripEnd(line, TEXT_SPACE)}\n`).join('');
    const after = sortBlocks(before);
    if (after === before) return;
    report.fix(file, toBytes(after || '\n'));
    const { line } = firstDifference(before, after);
    report.fail(`Fixing file \`${file.path}\`\n`, { path: file.path, message: 'Not sorted', line });
  });
}

/** Blocks are set apart by blank lines. Comments at the very top stay there. */
function sortBlocks(text: string): string {
  const [header = ''] = /^(?:#[^\n]*\n)*/.exec(text) ?? [];
  const blocks = (text.slice(header.length).match(/(?:[^\n]+\n)+/g) ?? [])
    .map((block) => ({ block, key: /^(?:#[^\n]*\n)*['"]?([^\n]*)/.exec(block)?.[1] ?? '' }))
    .sort((left, right) => compareCodePoints(left.key, right.key));
  return [header, ...blocks.map(({ block }) => block)].filter(Boolean).join('\n');
}
