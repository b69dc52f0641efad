// File type tags, as the `identify` package gives them.
import fs from 'node:fs';
import path from 'node:path';
import { LRUCache } from 'lru-cache';
import { errorMessage, HookdError, isMissing } from '../system/errors.js';
import { mayExecute } from '../system/executables.js';
import { isFresh, lstatOrNothing, stampOf } from '../system/inputs.js';
import { parseShebang } from './shebang.js';
import { BY_EXTENSION, BY_INTERPRETER, BY_NAME } from './tag-table.js';

type Tags = ReadonlySet<string>;

export const ALL_TAGS: Tags = new Set([
  ...['file', 'directory', 'symlink', 'socket', 'executable', 'non-executable', 'text', 'binary'],
  ...[BY_EXTENSION, BY_NAME, BY_INTERPRETER].flatMap((table) => [...table.values()].flat()),
]);

const SNIFF_BYTES = 1024;
// Far more than any kernel reads of a `#!` line, so that nix-shell's further lines fit.
const SHEBANG_BYTES = 64 * 1024;
const REMEMBERED_FILES = 20_000;

const byContent = new LRUCache<string, { stamp: string; tags: Tags }>({ max: REMEMBERED_FILES });

// Files of one kind share one set. The tables bound the number of kinds.
const kinds = new Map<string, Tags>();

/** The tags of what is at the path, or undefined if nothing is. Links are not followed. */
export function tagsOf(absolutePath: string): Tags | undefined {
  const stat = lstatOrNothing(absolutePath);
  if (!stat) return undefined;
  if (stat.isDirectory()) return shared(['directory']);
  if (stat.isSymbolicLink()) return shared(['symlink']);
  if (stat.isSocket()) return shared(['socket']);

  const executable = isExecutable(absolutePath, stat);
  const named = tagsOfName(absolutePath);
  if (named.includes('text') || named.includes('binary')) return fileTags(executable, named);
  // Reading a pipe or a device could wait for ever.
  if (!stat.isFile()) return fileTags(executable, [...named, 'binary']);

  const stamp = stampOf(stat);
  const known = byContent.get(absolutePath);
  if (known?.stamp === stamp) return known.tags;
  const settled = !isFresh(stat);
  const content = readHead(absolutePath, executable ? SHEBANG_BYTES : SNIFF_BYTES);
  if (!content) return undefined;
  const tags = tagsOfContent(absolutePath, { executable, content });
  if (settled) byContent.set(absolutePath, { stamp, tags });
  return tags;
}

/** The tags a regular file would have with this content, such as an editor's buffer. */
export function tagsOfContent(
  file: string,
  { executable, content }: { executable: boolean; content: Uint8Array | string },
): Tags {
  const head =
    typeof content === 'string'
      ? Buffer.from(content.slice(0, SHEBANG_BYTES))
      : Buffer.from(content.buffer, content.byteOffset, Math.min(content.length, SHEBANG_BYTES));
  const tags = tagsOfName(file);
  if (tags.length === 0 && executable) tags.push(...tagsOfInterpreter(parseShebang(head)[0] ?? ''));
  if (!tags.includes('text') && !tags.includes('binary')) {
    tags.push(head.subarray(0, SNIFF_BYTES).every(isTextByte) ? 'text' : 'binary');
  }
  return fileTags(executable, tags);
}

function isExecutable(file: string, stat: fs.Stats): boolean {
  if ((stat.mode & 0o111) === 0 && process.platform !== 'win32') return false;
  // The bits may be another user's, or the file system mounted `noexec`.
  return mayExecute(file);
}

function tagsOfName(file: string): string[] {
  const name = path.basename(file);
  // Any part can name the kind, as in Dockerfile.alpine.
  const known = BY_NAME.has(name) ? name : name.split('.').find((part) => BY_NAME.has(part));
  const extension = path.extname(name.replace(/^\.+/, '')).slice(1).toLowerCase();
  return [...(BY_NAME.get(known ?? '') ?? []), ...(BY_EXTENSION.get(extension) ?? [])];
}

/** Drops version numbers until the program is known: python3.12 is python3. */
function tagsOfInterpreter(program: string): readonly string[] {
  let name = program.slice(program.lastIndexOf('/') + 1);
  while (name.includes('.') && !BY_INTERPRETER.has(name)) {
    name = name.slice(0, name.lastIndexOf('.'));
  }
  return BY_INTERPRETER.get(name) ?? [];
}

/** Anything but the control characters, of which bell to carriage return and escape are allowed. */
function isTextByte(byte: number): boolean {
  return byte >= 0x20 ? byte !== 0x7f : (byte >= 0x07 && byte <= 0x0d) || byte === 0x1b;
}

function readHead(file: string, length: number): Buffer | undefined {
  let descriptor: number | undefined;
  try {
    descriptor = fs.openSync(file, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
    const buffer = Buffer.allocUnsafe(length);
    return buffer.subarray(0, fs.readSync(descriptor, buffer));
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw new HookdError(`Cannot tell the type of ${file}: ${errorMessage(error)}`, {
      remedy: 'Make the file readable, or exclude it in the config.',
      cause: error,
    });
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}

function fileTags(executable: boolean, tags: readonly string[]): Tags {
  return shared(['file', executable ? 'executable' : 'non-executable', ...tags]);
}

function shared(tags: readonly string[]): Tags {
  const key = tags.join(' ');
  const set = kinds.get(key) ?? new Set(tags);
  kinds.set(key, set);
  return set;
}
