import { Malformed } from '../syntax.js';
import { LINE_END } from './scalars.js';
import type { Token } from './token.js';

export const CORE = 'tag:yaml.org,2002:';

/** What each tag handle of a document stands for. */
export type Handles = ReadonlyMap<string, string>;

const URI = String.raw`[\w\-;/?:@&=+$,.!~*'()[\]%#]+`;
const VERSION = new RegExp(`^%YAML +0*1\\.0*[12]${LINE_END}`);
const HANDLE = new RegExp(`^%TAG +(!(?:[\\w-]*!)?) +(${URI})${LINE_END}`);
// After the first `!`: `<verbatim>`, `handle!suffix`, `suffix` or nothing, or `!` and one of those.
const TAG = new RegExp(`^(!|(?!!))(?:<(${URI})>|([\\w-]*)!(${URI})|(?!.*!)(${URI}))?$`);

export function readDirectives(directives: readonly Token[], isOld: boolean): Handles {
  const handles = new Map([
    ['!', '!'],
    ['!!', CORE],
  ]);
  const seen = new Set<string>();
  for (const { value, at } of directives) {
    const [name] = /^%(YAML|TAG)(?![\w:.-])/.exec(value) ?? [];
    if (name === undefined) continue;
    const match = (name === '%TAG' ? HANDLE : VERSION).exec(value);
    if (!match) throw new Malformed(`this ${name} directive is malformed or unsupported`, at);
    const [, handle = '', prefix] = match;
    if (seen.has(handle)) throw new Malformed(`this ${name} directive is repeated`, at);
    seen.add(handle);
    if (prefix !== undefined) handles.set(handle, decodeUri(prefix, at, isOld));
  }
  return handles;
}

export function expandTag({ value, at }: Token, handles: Handles, isOld: boolean): string {
  const match = TAG.exec(value);
  if (!match) throw new Malformed(`the tag !${value} is malformed`, at);
  const [, second, verbatim, name, namedSuffix, suffix = namedSuffix] = match;
  if (verbatim !== undefined) return decodeUri(verbatim, at, isOld);
  if (suffix === undefined) return `!${second}`;
  const handle = name === undefined ? `!${second}` : `!${name}!`;
  const prefix = handles.get(handle);
  if (prefix === undefined) throw new Malformed(`no %TAG directive defines ${handle}`, at);
  return prefix + decodeUri(suffix, at, isOld);
}

function decodeUri(uri: string, at: number, isOld: boolean): string {
  if (isOld && uri.includes('#')) throw new Malformed("YAML 1.1 allows no '#' in a tag", at);
  try {
    return decodeURIComponent(uri);
  } catch {
    throw new Malformed('this tag has a bad % escape', at);
  }
}
