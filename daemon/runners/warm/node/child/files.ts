import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { callerFile, intercept, packageOf } from './callers.js';
import type { DependencyTracker } from './dependency-tracker.js';
import type { RememberedReads } from './remembered-reads.js';

const READS = ['readFile', 'createReadStream', 'readdir', 'opendir'];
const PROBES = ['stat', 'lstat', 'access', 'exists'];
const LINKS = ['realpath', 'readlink'];
const WRITES = `writeFile appendFile createWriteStream truncate rename copyFile cp link symlink
  unlink rm rmdir chmod`.split(/\s+/);

// These check themselves as they are read, and writing one twice does no harm.
const CACHE =
  /\/\.(?:eslint|stylelint|prettier-|cspell)cache$|\/node_modules\/\.cache\/|\/jiti\/[^/]+\.[\da-f]{8}\.[cm]js$/;

/** Record what is read by any code that might remember it, and notice writes. */
export function watchFiles(tracker: DependencyTracker, reads: RememberedReads): void {
  const on = (names: string[], see: (file: string, args: unknown[]) => void): void => {
    const before = (args: unknown[]): void => {
      const file = tracker.isPaused ? undefined : pathOf(args[0]);
      if (file && !CACHE.test(file)) see(file, args);
    };
    for (const name of names) {
      intercept(fs, name, before);
      intercept(fs, `${name}Sync`, before);
      intercept(fs.promises, name, before);
    }
    if (names === LINKS) {
      intercept(fs.realpath, 'native', before);
      intercept(fs.realpathSync, 'native', before);
    }
  };
  const read = (file: string): void => reads.note('watch', file);
  const write = (): void => {
    tracker.noteWrite();
    const caller = callerFile();
    const name = packageOf(caller);
    if (name && !tracker.isOwn(caller)) tracker.packages.noteEffect(name, 'writes a file');
  };

  on(READS, read);
  on(PROBES, (file) => reads.note('probe', file));
  on(LINKS, (file) => reads.note('follow', file));
  on(WRITES, write);
  on(['open'], (file, [, flags]) => (opensForWriting(flags) ? write() : read(file)));
  on(['watch', 'watchFile'], () => tracker.blame(callerFile(), 'watches files'));
  for (const name of ['glob', 'globSync']) {
    for (const api of [fs, fs.promises]) intercept(api, name, () => reads.noteUnseen());
  }
}

export function pathOf(value: unknown): string | undefined {
  if (value instanceof URL) return value.protocol === 'file:' ? fileURLToPath(value) : undefined;
  const text = Buffer.isBuffer(value) ? value.toString() : value;
  return typeof text === 'string' && !text.includes('\0') ? path.resolve(text) : undefined;
}

export function opensForWriting(flags: unknown): boolean {
  if (typeof flags === 'number') return (flags & (fs.constants.O_WRONLY | fs.constants.O_RDWR)) > 0;
  return typeof flags === 'string' && /[wa+]/.test(flags);
}
