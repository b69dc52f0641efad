// UTF-16 and UTF-32, from byte strings. Undefined means that the bytes are not in that encoding.

export function fromUtf16(bytes: string, bigEndian: boolean): string | undefined {
  if (bytes.length % 2 !== 0) return undefined;
  const buffer = Buffer.from(bytes, 'latin1');
  return (bigEndian ? buffer.swap16() : buffer).toString('utf16le');
}

export function fromUtf32(bytes: string, bigEndian: boolean): string | undefined {
  if (bytes.length % 4 !== 0) return undefined;
  const buffer = Buffer.from(bytes, 'latin1');
  if (bigEndian) buffer.swap32();
  // Written over the input, which it never overtakes.
  let length = 0;
  for (let at = 0; at < buffer.length; at += 4) {
    const code = buffer.readUInt32LE(at);
    if (code > 0x10ffff) return undefined;
    length += buffer.write(String.fromCodePoint(code), length, 'utf16le');
  }
  return buffer.toString('utf16le', 0, length);
}
