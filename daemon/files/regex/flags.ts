import type { Scanner } from '../scanner.js';
import type { Flags } from './tree.js';

const SWITCHES = { i: 'ignoreCase', m: 'multiline', s: 'dotAll', x: 'verbose' } as const;

/** What `(?on-off)` changes. */
export function flagChanges(
  scanner: Scanner,
  { on, off, at }: { on: string; off: string; at: number },
  bytes: boolean,
): Partial<Flags> {
  const unknown = /[^aiLmsux]/.exec(on + off)?.[0];
  if (unknown) scanner.invalid(`there is no flag "${unknown}"`, at);
  if (/[aLu]/.test(off)) scanner.invalid('the flags "a", "L" and "u" cannot be turned off', at);
  if (on.includes('L')) {
    scanner.unsupported('the flag "L", which depends on the locale', at, 'Remove the flag.');
  }
  if (on.includes('u') && (bytes || on.includes('a'))) {
    scanner.invalid(`the flag "u" does not go with ${bytes ? 'matching bytes' : '"a"'}`, at);
  }

  const changes: Partial<Flags> = /[au]/.test(on) ? { ascii: on.includes('a') } : {};
  for (const [letter, name] of Object.entries(SWITCHES)) {
    const [isOn, isOff] = [on.includes(letter), off.includes(letter)];
    if (isOn && isOff) scanner.invalid(`the flag "${letter}" is turned both on and off`, at);
    if (isOn || isOff) changes[name] = isOn;
  }
  return changes;
}
