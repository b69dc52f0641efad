import { UnsupportedInput } from '../input-file.js';
import { asciiLower, compareBytes, splitLines, stripEnd } from '../lines.js';
import { sortFiles } from '../sorting.js';
import type { Task } from '../task.js';

interface Requirement {
  /** The comments and blank lines above it. */
  comments: string;
  /** Its line, with any that continue it. */
  text: string;
}

const COMMENT_OR_BLANK = /^[\t-\r ]*(#|$)/;
// Debian's pip once froze this package, which does not exist.
const PHANTOM = /^pkg[-_]resources==0\.0\.0\n$/;

export default function requirementsTxtFixer(task: Task): void {
  sortFiles(task, (text) => (stripEnd(text) === '' ? text : sortRequirements(text)));
}

function sortRequirements(text: string): string {
  const lines = splitLines(text.endsWith('\n') ? text : `${text}\n`);
  const header = takeHeader(lines);
  const { requirements, footer } = group(lines);
  const real = requirements.filter(({ text }) => !PHANTOM.test(text));
  const sorted = real
    .map((item) => ({ ...item, name: real.length > 1 ? nameOf(item.text) : '' }))
    // Of two with one name, the commented one comes first, and so is the copy that stays.
    .sort((a, b) => compareBytes(a.name, b.name) || Number(!a.comments) - Number(!b.comments));
  const body = sorted.map(({ comments, text }, index) =>
    text === sorted[index - 1]?.text ? comments : comments + text,
  );
  return header + body.join('') + footer;
}

/** Comments at the very top, with a blank line after them, stay there. */
function takeHeader(lines: string[]): string {
  const end = lines.findIndex((line) => !/^[\t-\r ]*#/.test(line));
  const isHeader = lines[0]?.startsWith('#') && end > 0 && stripEnd(lines[end] as string) === '';
  return isHeader
    ? `${lines
        .splice(0, end + 1)
        .slice(0, -1)
        .join('')}\n`
    : '';
}

function group(lines: readonly string[]): { requirements: Requirement[]; footer: string } {
  const requirements: Requirement[] = [];
  let current: Requirement = { comments: '', text: '' };
  for (const line of lines) {
    if (COMMENT_OR_BLANK.test(line)) {
      // The original takes this for the end of a header, and drops the requirement.
      if (requirements.length === 0 && current.text && stripEnd(line) === '') {
        throw new UnsupportedInput('a blank line follows a backslash in the first requirement');
      }
      current.comments += line;
      continue;
    }
    current.text += line;
    if (stripEnd(line, '\r\n').endsWith('\\')) continue;
    requirements.push(current);
    current = { comments: '', text: '' };
  }
  if (current.text) requirements.push(current);
  return { requirements, footer: current.text ? '' : current.comments };
}

function nameOf(text: string): string {
  const lower = asciiLower(text);
  const egg = ['#egg=', '&egg='].find((marker) => text.includes(marker));
  if (egg) return lower.slice(lower.indexOf(egg) + egg.length);
  if (/^[\t-\r ;]/.test(text)) throw new UnsupportedInput('a requirement is indented');
  return lower.split(/[\t-\r ;<>]|[=!~]=/, 1)[0] as string;
}
