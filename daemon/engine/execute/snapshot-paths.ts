// A command may name the user's files by whole paths: some readers do so for scripts, and a
// JavaScript config through `__dirname`. In a snapshot those must lead to the copies.
import fs from 'node:fs';
import path from 'node:path';
import { quoteWord } from '../../runners/shell-words.js';
import { isAtOrBelow } from '../../system/paths.js';

/** A word of a command, a shell line or a list of folders, with its paths turned to the snapshot. */
export function withSnapshotPaths(text: string, realRoot: string, root: string): string {
  if (root === realRoot || !text.includes(realRoot)) return text;
  // In a shell line, a path that needed no quotes cannot be replaced by one that does.
  const needsQuotes = quoteWord(realRoot) === realRoot && quoteWord(root) !== root;
  if (needsQuotes && /\s/.test(text.replaceAll(root, ''))) return text;

  const escaped = realRoot.replace(/[^\w/]/g, '\\$&');
  const paths = new RegExp(`(?<![\\w./-])${escaped}(?![^\\s'":;)/])([^\\s'":;)]*)`, 'g');
  return text.replace(paths, (real: string, rest: string, at: number) =>
    // The snapshot is itself inside the repository when that is the home folder.
    text.startsWith(root, at) || !standsFor(root + rest, real, root) ? real : root + rest,
  );
}

/** Not so for what the snapshot lacks, nor for what it only links back to, such as `.venv`. */
function standsFor(copy: string, real: string, root: string): boolean {
  if (fs.existsSync(copy)) return isAtOrBelow(root, fs.realpathSync(copy));
  return !fs.existsSync(real) && standsFor(path.dirname(copy), path.dirname(real), root);
}
