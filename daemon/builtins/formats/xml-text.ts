import { UnsupportedInput } from '../input-file.js';
import { fromUtf8 } from '../lines.js';
import { fromUtf16 } from './wide-text.js';

const DECLARED = /^<\?xml\s[^>]*?\sencoding\s*=\s*["']([A-Za-z][\w.-]*)["']/;
// Python lends expat its one-byte encodings. These agree with ASCII as far as it goes.
const ASCII_BASED =
  /^((us-)?ascii|utf[-_]?8|latin-?[1-9]|(windows-|cp)125[0-8]|iso[-_]?8859[-_](1[0-13-6]|[1-9])|koi8-[ru])$/;

/**
 * The text of an XML file, or undefined if it is not in the encoding it claims. Unless `exact`,
 * a rare encoding is read as browsers read it.
 */
export function decodeXml(bytes: string, exact: boolean): string | undefined {
  if (/^(\xfe\xff|\xff\xfe|\0|[^]\0)/.test(bytes)) {
    const bigEndian = /^[\xfe\0]/.test(bytes);
    const text = fromUtf16(bytes, bigEndian)?.replace(/^\uFEFF/, '');
    const declared = declaredIn(text ?? '') ?? 'utf-16';
    return declared === 'utf-16' || declared === `utf-16${bigEndian ? 'be' : 'le'}`
      ? text
      : undefined;
  }
  const body = bytes.replace(/^\xef\xbb\xbf/, '');
  const encoding = declaredIn(body) ?? 'utf-8';
  if (encoding === 'utf-8') return fromUtf8(body);
  if (/^(iso-8859-1|latin-?1)$/.test(encoding)) return body;
  if (/^utf-(16|32)/.test(encoding)) return undefined;
  if (ASCII_BASED.test(encoding) && !/[\x80-\xff]/.test(body)) return body;
  if (/^((us-)?ascii|utf_?8)$/.test(encoding)) return undefined;
  if (/^(windows-|cp)1252$/.test(encoding)) {
    return /[\x81\x8d\x8f\x90\x9d]/.test(body) ? undefined : body;
  }
  if (exact) throw new UnsupportedInput(`it is encoded in ${encoding}`);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(Buffer.from(body, 'latin1'));
  } catch {
    return undefined;
  }
}

function declaredIn(text: string): string | undefined {
  return DECLARED.exec(text.slice(0, 1024))?.[1]?.toLowerCase();
}
