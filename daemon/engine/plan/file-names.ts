import fs from 'node:fs';
import path from 'node:path';
import type { RepoContext } from '../../git/repository.js';
import { UsageError } from '../../system/errors.js';
import { isBelow, relativeName } from '../../system/paths.js';

/** A file's name from the root. `file` is absolute or named from `cwd`, and need not exist. */
export function nameFromRoot({ repo }: RepoContext, cwd: string, file: string): string {
  let absolute = path.resolve(cwd, file);
  // Git reports the root with links resolved; an editor may name it through one.
  if (!isBelow(repo.root, absolute) && fs.existsSync(path.dirname(absolute))) {
    absolute = path.join(fs.realpathSync(path.dirname(absolute)), path.basename(absolute));
  }
  return relativeName(repo.root, absolute);
}

export function requireInside(name: string, { repo }: RepoContext): string {
  if (name !== '' && !`${name}/`.startsWith('../') && !name.includes('\0')) return name;
  throw new UsageError(`\`path\` must name a file inside ${repo.root}.`);
}
