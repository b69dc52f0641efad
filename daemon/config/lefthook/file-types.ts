// `file_types` goes by mode and content alone, where type tags go by the name first.

import fs from 'node:fs';
import path from 'node:path';
import { parseShebang } from '../../files/shebang.js';
import { lstatOrNothing } from '../../system/inputs.js';
import { reading } from '../../system/reading.js';
import { didYouMean } from '../../system/suggest.js';
import { notOneOf, type Warn } from '../document/check.js';
import type { Place } from '../document/place.js';

const TEXT_BYTES = 1024;
const MIME_BYTES = 3072;

type Test = (stat: fs.Stats, head: () => string) => boolean;

const isExecutable: Test = (stat) => !stat.isSymbolicLink() && (stat.mode & 0o111) !== 0;

const KINDS: Record<string, Test> = {
  text: (stat, head) => stat.isFile() && isText(head().slice(0, TEXT_BYTES)),
  binary: (stat, head) => stat.isFile() && !isText(head().slice(0, TEXT_BYTES)),
  executable: isExecutable,
  'not executable': (stat, head) => !isExecutable(stat, head),
  symlink: (stat) => stat.isSymbolicLink(),
  'not symlink': (stat) => !stat.isSymbolicLink(),
};

/** Each type's names and how its files start, read as Latin-1. The first that fits is the type. */
const MIME_TYPES: [names: string, fits: (head: string) => boolean][] = [
  ['image/png', (head) => head.startsWith('\x89PNG\r\n\x1a\n')],
  ['image/jpeg', (head) => head.startsWith('\xff\xd8\xff')],
  ['image/gif', (head) => /^GIF8[79]a/.test(head)],
  ['image/webp', (head) => /^RIFF.{4}WEBP/s.test(head)],
  ['application/pdf', (head) => head.startsWith('%PDF-')],
  ['', (head) => !isText(head)],
  ['image/svg+xml', (head) => /^\s*(<\?xml[^]*|<!--[^]*)?<svg\b/.test(head)],
  ['text/html', (head) => HTML.test(head)],
  ['text/xml application/xml', (head) => /^(\xef\xbb\xbf)?\s*<\?xml\s/i.test(head)],
  ['text/x-php', (head) => /^<\?(php|\s)/i.test(head) || runBy(/^php$/)(head)],
  ['text/javascript application/javascript application/x-javascript', runBy(/^node(js)?$/)],
  ['text/x-lua', runBy(/^lua$/)],
  ['text/x-perl', runBy(/^perl$/)],
  ['text/x-python text/x-script.python application/x-python', runBy(/^python[23]?$/)],
  ['text/x-ruby application/x-ruby', runBy(/^ruby$/)],
  ['application/json', isJson],
  [
    'text/x-shellscript text/x-sh application/x-shellscript application/x-sh',
    runBy(/^(ba|c|da|k|tc|z)?sh$/),
  ],
  ['text/plain', () => true],
];

const HTML =
  /^(\xef\xbb\xbf)?\s*<(!doctype html|html|head|script|iframe|h1|div|font|table|a|style|title|b|body|br|p)[ >]/i;

/** A file must be of every plain kind that is named, and of any one of the MIME types. */
export function typeTest(
  words: readonly [string, Place][],
  warn: Warn,
): ((file: string) => boolean) | undefined {
  const known = MIME_TYPES.flatMap(([names]) => names.match(/\S+/g) ?? []);
  const tests: Test[] = [];
  const wanted: string[] = [];
  for (const [word, place] of words) {
    if (Object.hasOwn(KINDS, word)) tests.push(KINDS[word] as Test);
    else if (known.includes(word)) wanted.push(word);
    else if (word.includes('/')) throw notOneOf(place, word, 'MIME type', known);
    else {
      warn(place.say(`\`${word}\` is not a type, ignored.${didYouMean(word, Object.keys(KINDS))}`));
    }
  }
  if (wanted.length > 0) {
    tests.push(
      (stat, head) => stat.isFile() && mimeOf(head()).some((name) => wanted.includes(name)),
    );
  }
  if (tests.length === 0) return undefined;
  return (file) => {
    const stat = lstatOrNothing(file);
    let head: string | undefined;
    return stat !== undefined && tests.every((test) => test(stat, () => (head ??= readHead(file))));
  };
}

export function readHead(file: string): string {
  return reading(file, (read) => read(0, MIME_BYTES)).toString('latin1');
}

function mimeOf(head: string): string[] {
  return MIME_TYPES.find(([, fits]) => fits(head))?.[0].split(' ') ?? [];
}

/** The WHATWG's rule for sniffing: a byte-order mark, or none of its "binary data bytes". */
function isText(head: string): boolean {
  if (/^(\xef\xbb\xbf|\xfe\xff|\xff\xfe|\0\0\xfe\xff)/.test(head)) return true;
  return [...head].every((byte) => byte >= ' ' || '\t\n\f\r\x1b'.includes(byte));
}

function runBy(interpreter: RegExp): (head: string) => boolean {
  return (head) =>
    interpreter.test(path.basename(parseShebang(Buffer.from(head, 'latin1'))[0] ?? ''));
}

function isJson(head: string): boolean {
  if (!/^\s*[[{]/.test(head)) return false;
  // The start of a longer file cannot be parsed, but it can be told from prose and code.
  if (head.length === MIME_BYTES) {
    const rest = head.replace(/"(\\.?|[^"\\])*("|$)/g, '').replace(/[a-z]+$/, '');
    return /^([\s\d[\]{}:,.eE+-]|true|false|null)*$/.test(rest);
  }
  try {
    JSON.parse(head);
    return true;
  } catch {
    return false;
  }
}
