import { isUtf8 } from 'node:buffer';
import { HookdError } from '../system/errors.js';

type Encoding = 'UTF-8' | 'UTF-16LE' | 'UTF-16BE' | 'UTF-32';

const LONE_SURROGATE = /\p{Surrogate}/u;

/** The text of a config file in UTF-8 or UTF-16, less any byte-order mark. */
export function decodeText(bytes: Uint8Array, fileName: string): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const encoding = encodingOf(buffer);
  const refuse = (line: number, problem: string): never => {
    throw new HookdError(`${fileName}:${line}: ${problem}`, { remedy: 'Save the file as UTF-8.' });
  };
  if (encoding === 'UTF-32') refuse(1, 'the file is in UTF-32');

  const text = encoding === 'UTF-8' ? buffer.toString() : decodeUtf16(buffer, encoding);
  const invalid =
    encoding === 'UTF-8' ? firstInvalidUtf8(buffer, text) : firstInvalidUtf16(buffer, text);
  if (invalid >= 0) refuse(lineAt(text, invalid), `this line is not valid ${encoding}`);
  const nul = text.indexOf('\0');
  if (nul >= 0) refuse(lineAt(text, nul), 'this line holds a NUL character, which is not text');
  return text.replace(/^\uFEFF/, '');
}

/** Without a mark, the zero bytes around the first character tell: configs start with ASCII. */
function encodingOf(bytes: Buffer): Encoding {
  const start = bytes.toString('hex', 0, 4);
  if (/^(fffe0000|0000feff|(?!00)..000000|000000(?!00)..)$/.test(start)) return 'UTF-32';
  if (/^(fffe|(?!00)..00)/.test(start)) return 'UTF-16LE';
  if (/^(feff|00(?!00)..)/.test(start)) return 'UTF-16BE';
  return 'UTF-8';
}

function decodeUtf16(bytes: Buffer, encoding: Encoding): string {
  const units = bytes.subarray(0, bytes.length - (bytes.length % 2));
  return (encoding === 'UTF-16BE' ? Buffer.from(units).swap16() : units).toString('utf16le');
}

/** An index into `text`, or -1. Decoding replaced what was invalid, so encoding again differs there. */
function firstInvalidUtf8(bytes: Buffer, text: string): number {
  if (isUtf8(bytes)) return -1;
  const differs = Buffer.from(text).findIndex((byte, index) => byte !== bytes[index]);
  return bytes.toString('utf8', 0, differs).length;
}

function firstInvalidUtf16(bytes: Buffer, text: string): number {
  const lone = text.search(LONE_SURROGATE);
  return lone < 0 && bytes.length % 2 === 1 ? text.length : lone;
}

function lineAt(text: string, index: number): number {
  return text.slice(0, index).split('\n').length;
}
