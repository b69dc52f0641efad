import t from 'tap';
import { decodeText } from '../../dist/daemon/files/text.js';

const TEXT = 'name: café 😀\r\nother: \uFFFD\n';
const utf8 = (text) => Buffer.from(text);
const little = (text) => Buffer.from(text, 'utf16le');
const big = (text) => little(text).swap16();

t.test('UTF-8 and UTF-16, with and without a byte-order mark', async (t) => {
  for (const encode of [utf8, little, big]) {
    t.equal(decodeText(encode(TEXT), 'a.yaml'), TEXT, encode.name);
    t.equal(decodeText(encode(`\uFEFF${TEXT}`), 'a.yaml'), TEXT, `${encode.name} with a mark`);
    t.equal(decodeText(encode('\uFEFF'), 'a.yaml'), '', `${encode.name}, only a mark`);
  }
  t.equal(decodeText(new Uint8Array(), 'a.yaml'), '');
});

t.test('the bytes are left as they were', async (t) => {
  const bytes = big(TEXT);
  decodeText(bytes, 'a.yaml');
  t.same(bytes, big(TEXT));
});

t.test('anything else is refused with its line', async (t) => {
  for (const [bytes, message] of [
    [Buffer.from('a\nb\n# caf\xe9\nc\n', 'latin1'), '3: this line is not valid UTF-8'],
    [
      Buffer.concat([utf8('\uFFFD\n'), Buffer.of(0xef, 0xbf, 10)]),
      '2: this line is not valid UTF-8',
    ],
    [utf8('a\né').subarray(0, -1), '2: this line is not valid UTF-8'],
    [little('\uFEFFa\n\uD800b'), '2: this line is not valid UTF-16LE'],
    [big('a\nbc').subarray(0, -1), '2: this line is not valid UTF-16BE'],
    [Buffer.concat([utf8('ab\n'), little('cd\n')]), '2: this line holds a NUL character'],
    [Buffer.from('fffe000061000000', 'hex'), '1: the file is in UTF-32'],
    [Buffer.from('00000061', 'hex'), '1: the file is in UTF-32'],
  ]) {
    const expected = {
      name: 'HookdError',
      message: `a.yaml:${message}`,
      remedy: 'Save the file as UTF-8.',
    };
    t.throws(() => decodeText(bytes, 'a.yaml'), expected, message);
  }
});
