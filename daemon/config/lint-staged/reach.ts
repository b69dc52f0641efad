import path from 'node:path';
import { literalSource } from '../../files/characters.js';
import type { PathRule, Pattern } from '../../files/filter.js';
import type { Glob } from './globs.js';

/** A config, with folders named from the root. */
export interface Placed {
  /** The folder whose files it claims. Empty if it claims all that no config before it has. */
  owns: string;
  /** Where its commands run, and what its globs are relative to. */
  cwd: string;
}

/** Which files a glob gets: those below `dir` that pass the rules. */
export function reachOf(
  { pattern }: Glob,
  config: Placed,
  earlier: readonly Placed[],
): { dir: string; rules: PathRule[] } {
  const way = config.cwd.split('/').filter(Boolean);
  const ups = Math.min(way.length, (/^(\.\.\/)*/.exec(pattern.text)?.[0].length ?? 0) / 3);
  const dir = way.slice(0, way.length - ups).join('/');
  const prefix = dir && `${dir}/`;
  const rivals = earlier.map(({ owns }) => owns).filter((owns) => contains(config.owns, owns));
  // Named from `cwd`, a file on the way down to it would have fewer `../` than the glob has.
  const nearer = ups > 0 ? [path.posix.join(dir, way[way.length - ups] ?? '')] : [];
  const claim = {
    prefix,
    include: [below(config.owns)],
    exclude: [...rivals, ...nearer].map(below),
  };
  return { dir, rules: [claim, { prefix: '../'.repeat(ups), include: [pattern] }] };
}

export function contains(outer: string, inner: string): boolean {
  return outer === '' || `${inner}/`.startsWith(`${outer}/`);
}

function below(folder: string): Pattern {
  const prefix = folder && `${folder}/`;
  return {
    text: `${prefix}**`,
    regex: new RegExp(`^${literalSource(prefix)}`),
  };
}
