import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { callerFile, intercept, packageOf, stackFiles } from './callers.js';
import type { DependencyTracker } from './dependency-tracker.js';

const READS = ['readFile', 'createReadStream', 'readdir', 'opendir'];
const PROBES = ['stat', 'lstat', 'access', 'exists'];
const LINKS = ['realpath', 'readlink'];
const WRITES = `writeFile appendFile createWriteStream truncate rename copyFile cp link symlink
  unlink rm rmdir chmod`.split(/\s+/);

// These check themselves as they are read, and writing one twice does no harm.
const CACHE = /\/\.(?:eslint|stylelint|prettier-)cache$|\/node_modules\/\.cache\//;

/** Record what is read by any code that might remember it, and notice writes. */
export function watchFiles(tracker: DependencyTracker): void {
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
  const isRemembered = (): boolean => {
    const stack = stackFiles();
    // What the module loaders look at is recorded as imports are resolved.
    return !stack[0]?.startsWith('node:internal/modules/') && !tracker.isOwn(callerFile(stack));
  };
  const read = (file: string): void => {
    if (tracker.isWatched(file) || !isRemembered()) return;
    if (/\/lib\.[\w.]*d\.ts$/.test(file) && packageOf(callerFile())) {
      tracker.markNotReusable('type-aware linting keeps a program of the whole project');
    }
    tracker.watch(file);
  };
  const write = (): void => tracker.noteWrite();

  on(READS, read);
  on(PROBES, (file) => isRemembered() && tracker.probe(file));
  on(LINKS, (file) => isRemembered() && tracker.follow(file));
  on(WRITES, write);
  on(['open'], (file, [, flags]) => (opensForWriting(flags) ? write() : read(file)));
  on(['glob', 'watch', 'watchFile'], () =>
    tracker.markNotReusable('a plugin globs or watches files'),
  );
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
