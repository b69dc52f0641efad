import type { Scanner } from '../scanner.js';
import type { Flags } from './tree.js';

// `\b` gets here only from inside a class, where it is a backspace.
const CONTROLS: Record<string, number> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13 };

// Each opposite is spelled out, so that it can stand among other members of a class.
const ASCII_CATEGORIES: Record<string, string> = {
  d: '\\d',
  D: '\\D',
  s: '\\t-\\r ',
  S: '\\x00-\\x08\\x0e-\\x1f\\x21-\\xff',
  w: '\\w',
  W: '\\W',
};
const UNICODE_CATEGORIES: Record<string, string> = {
  d: '\\p{Nd}',
  D: '\\P{Nd}',
  s: '\\p{White_Space}\\x1c-\\x1f',
  S: '\\x00-\\x08\\x0e-\\x1b\\x21-\\x84\\x86-\\x9f\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}\\p{Cf}\\p{Cs}\\p{Co}\\p{Cn}',
  w: '\\p{L}\\p{N}_',
  W:
    '\\p{M}\\p{S}\\p{Z}\\p{C}\\p{Pd}\\p{Ps}\\p{Pe}\\p{Pi}\\p{Pf}\\p{Po}' +
    // Connecting punctuation, less the underscore.
    '\\u203f\\u2040\\u2054\\ufe33\\ufe34\\ufe4d-\\ufe4f\\uff3f',
};

const HEXADECIMAL = /x(\p{AHex}{2})|u(\p{AHex}{4})|U(\p{AHex}{8})|[xuU]\{(\p{AHex}{1,8})\}/uy;

/** A backslash and what follows: a code point, or a set as source for the inside of a class. */
export function readEscape(scanner: Scanner, flags: Flags): number | string {
  const at = scanner.index;
  scanner.skip('\\');
  const category = scanner.take(/[dswDSW]/y)?.[0];
  if (category) return categorySource(category, flags);
  const control = CONTROLS[scanner.take(/[abtnvfr]/y)?.[0] ?? ''];
  if (control) return control;
  const octal = scanner.take(/[0-7]{1,3}/y)?.[0];
  if (octal) return atMost(0o377, Number.parseInt(octal, 8));
  if (flags.bytes && scanner.sees(/[uUNpP]/y)) {
    const remedy = 'Write the characters themselves, or their UTF-8 bytes as \\xNN.';
    scanner.invalid('a pattern that matches bytes cannot hold a Unicode escape', at, remedy);
  }
  const digits = scanner.take(HEXADECIMAL)?.slice(1).join('');
  if (digits) return atMost(flags.bytes ? 0xff : 0x10ffff, Number.parseInt(digits, 16));

  const [property, sign, short, long = ''] =
    scanner.take(/([pP])(?:([A-Za-z])|\{([^}]*)\})/y) ?? [];
  if (property) {
    const name = propertyName(short ?? long) ?? scanner.invalid('unknown Unicode property', at);
    return `\\${sign}{${name}}`;
  }
  if (scanner.sees(/N\{/y)) {
    scanner.unsupported('a character given by name', at, 'Write the character itself, or \\uXXXX.');
  }
  if (scanner.sees(/[A-Za-z0-9]/y)) {
    const fault = scanner.sees(/[xuUpPNk]/y) ? 'incomplete' : 'unknown';
    scanner.invalid(`${fault} escape \\${scanner.text[scanner.index]}`, at);
  }
  return scanner.next('it ends with a backslash', at);

  function atMost(limit: number, code: number): number {
    return code <= limit ? code : scanner.invalid('the character code is too large', at);
  }
}

/** `\d`, `\s`, `\w` or an opposite, as source for the inside of a class. */
export function categorySource(letter: string, flags: Flags): string {
  const members = (flags.ascii ? ASCII_CATEGORIES : UNICODE_CATEGORIES)[letter] ?? '';
  return letter === 'S' && flags.ascii && !flags.bytes ? `${members}\\u0100-\\u{10ffff}` : members;
}

/** JavaScript's name for a property. Rust also takes a bare script, and any letter case. */
function propertyName(written: string): string | undefined {
  const name = written.trim().replace(':', '=').replace(/[ -]/g, '_');
  if (!/^[\w=]+$/.test(name)) return undefined;
  const capitalised = name
    .toLowerCase()
    .replace(/(?<![a-z])[a-z]/g, (first) => first.toUpperCase());
  return [name, capitalised, `Script=${capitalised}`].find((candidate) => {
    try {
      return Boolean(new RegExp(`\\p{${candidate}}`, 'u'));
    } catch {
      return false;
    }
  });
}
