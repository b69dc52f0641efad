// The types of YAML scalars, as ruamel.yaml's safe loader reads them.

import { isRealDate, LONGEST_INTEGER, Malformed } from '../syntax.js';

const TIMESTAMP =
  /^(\d{4})-(\d\d?)-(\d\d?)(?:(?:[Tt]|[ \t]+)(\d\d?):(\d\d):(\d\d)(?:\.(\d*))?(?:[ \t]*(Z|([-+])(\d\d?)(?::(\d\d))?))?)?\n?$/;

const FLOAT = String.raw`[-+]?\d[\d_]*(?:\.[\d_]*(?:[eE][-+]?\d+)?|[eE][-+]?\d+)|[-+]?\.(?:inf|Inf|INF)|\.(?:nan|NaN|NAN)`;
const FRACTION = String.raw`\.[\d_]+(?:[eE][-+]\d+)?`;
const RADIX = String.raw`0b[01_]+|0x[\da-fA-F_]+`;
const SIXTIES = String.raw`[\d_]*(?::[0-5]?\d)+`;
const BOOL = 'true|True|TRUE|false|False|FALSE';
const SHARED = {
  null: '~|null|Null|NULL|',
  merge: '<<',
  value: '=',
  timestamp: String.raw`\d{4}-\d\d-\d\d|(?=.*:)${TIMESTAMP.source}`,
};
const CURRENT = compile({
  bool: BOOL,
  float: `${FLOAT}|[-+]?${FRACTION}`,
  int: String.raw`(?!_)[-+]?(?:${RADIX}|0o[0-7_]+|[\d_]+)`,
  ...SHARED,
});
const OLD = compile({
  bool: `${BOOL}|[yYnN]|yes|Yes|YES|no|No|NO|on|On|ON|off|Off|OFF`,
  float: String.raw`${FLOAT}|${FRACTION}|[-+]?\d${SIXTIES}\.[\d_]*`,
  int: String.raw`(?!_)[-+]?(?:${RADIX}|[0-7_]+|[1-9][\d_]*|[1-9]${SIXTIES})`,
  ...SHARED,
});

function compile(types: Record<string, string>): { any: RegExp; each: [string, RegExp][] } {
  const whole = (source: string): RegExp => new RegExp(`^(?:${source})\\n?$`);
  const each = Object.entries(types).map(([type, source]): [string, RegExp] => [
    type,
    whole(source),
  ]);
  return { any: whole(Object.values(types).join('|')), each };
}

/** The type of a scalar that has no tag and no quotes. */
export function implicitType(text: string, isOld: boolean): string {
  const { any, each } = isOld ? OLD : CURRENT;
  if (!any.test(text) || text === '\n') return 'str';
  return each.find(([, pattern]) => pattern.test(text))?.[0] ?? 'str';
}

type Reader = (text: string, isOld: boolean) => string | undefined;

const READERS = new Map<string, Reader>([
  ['str', (text) => `"${text}`],
  ['null', () => 'null'],
  ['bool', readBool],
  ['int', readInteger],
  ['float', readFloat],
  ['timestamp', readTimestamp],
  ['binary', readBinary],
]);

export function isScalarType(type: string): boolean {
  return READERS.has(type);
}

/** A string that is the same for scalars that Python holds equal, such as 1, 1.0 and true. */
export function scalarIdentity(type: string, text: string, at: number, isOld: boolean): string {
  const identity = READERS.get(type)?.(text, isOld);
  if (identity !== undefined) return identity;
  throw new Malformed(`${JSON.stringify(text.slice(0, 80))} is not a valid !!${type}`, at);
}

function readBool(text: string): string | undefined {
  if (/^(y|yes|true|on)$/i.test(text)) return '1';
  return /^(n|no|false|off)$/i.test(text) ? '0' : undefined;
}

function readInteger(text: string, isOld: boolean): string | undefined {
  const [, sign, digits = ''] = /^([-+]?)(.*)$/s.exec(text.replaceAll('_', '').trim()) ?? [];
  let value: bigint;
  if (/^0(b[01]+|o[0-7]+|x[\da-fA-F]+)$/.test(digits)) value = BigInt(digits);
  else if (isOld && digits.startsWith('0')) {
    if (!/^[0-7]+$/.test(digits)) return undefined;
    value = BigInt(`0o${digits}`);
  } else if ((isOld ? /^\d+(:\d+)*$/ : /^\d+$/).test(digits) && digits.length <= LONGEST_INTEGER) {
    value = digits.split(':').reduce((sum, part) => sum * 60n + BigInt(part), 0n);
  } else return undefined;
  return (sign === '-' ? -value : value).toString(16);
}

function readFloat(text: string, isOld: boolean): string | undefined {
  const plain = text.replaceAll('_', '').trim().toLowerCase();
  const [, sign, digits = ''] = /^([-+]?)(.*)$/s.exec(plain) ?? [];
  if (/^\.?nan$/.test(digits)) return 'NaN';
  let value = Infinity;
  if (!/^(\.?inf|infinity)$/.test(digits)) {
    const parts = isOld ? digits.split(':') : [digits];
    if (!parts.every((part) => /^(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/.test(part))) return undefined;
    value = parts.reduce((sum, part) => sum * 60 + Number(part), 0);
  }
  if (sign === '-') value = -value;
  return Number.isInteger(value) ? BigInt(value).toString(16) : `~${value}`;
}

function readTimestamp(text: string): string | undefined {
  const match = TIMESTAMP.exec(text);
  if (!match) return undefined;
  const field = (index: number): number => Number(match[index] ?? 0);
  const offset = (field(10) * 60 + field(11)) * (match[9] === '-' ? -1 : 1);
  if (!isRealDate(field(1), field(2), field(3)) || Math.abs(offset) >= 24 * 60) return undefined;
  if (field(4) > 23 || field(5) > 59 || field(6) > 59) return undefined;
  const instant = Date.UTC(
    field(1) + 400,
    field(2) - 1,
    field(3),
    field(4),
    field(5) - offset,
    field(6),
  );
  const kind = match[8] ? 'zoned' : match[4] ? 'local' : 'date';
  return `${kind} ${instant} ${Math.round(Number(`0.${match[7] ?? ''}`) * 1e6)}`;
}

/** Python skips what is not base64, and stops at the first complete padding. */
function readBinary(text: string): string | undefined {
  if (/[^\0-\x7f]/.test(text)) return undefined;
  let data = '';
  let padding = '';
  for (const [run] of text.replace(/[^A-Za-z\d+/=]/g, '').matchAll(/=+|[^=]+/g)) {
    if (!run.startsWith('=')) data += run;
    else if (data.length % 4 >= 2 && (data.length % 4) + run.length >= 4) padding = run;
    if (padding) break;
  }
  if (!padding && data.length % 4 !== 0) return undefined;
  return `bytes ${Buffer.from(data, 'base64').toString('latin1')}`;
}
