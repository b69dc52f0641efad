// Seeded inputs for each hook that reads a file's content: mostly valid, then a little damaged.
import { utf8 } from './compare.js';
import { yamlText } from './generate-yaml.js';
import { words } from './random.js';

const BOM = '\xef\xbb\xbf';
const LINE_PIECES = [
  'a',
  'B',
  'b',
  utf8('é'),
  '\xff',
  '\xa0',
  '\x85',
  '\0',
  ' ',
  ' ',
  '  ',
  '\t',
  '\v',
  '\f',
  '\x1c',
  '\n',
  '\n',
  '\n',
  '\r\n',
  '\r\n',
  '\r',
  BOM,
];
const lines = (random, ...more) => random.soup(12, [...LINE_PIECES, ...more]);
const anyOf = (random, ...choices) =>
  random
    .pick(['', ...choices])
    .split(' ')
    .filter(Boolean);

const JSON_STRINGS = words(
  String.raw`"a" "b" "A" "c" "" "\u0061" "é" "\ud83d\ude00" "😀" "～" "\ud800" "\n\/\u007f" "10" "9" "__proto__"`,
);
const JSON_ATOMS =
  words(`true false null NaN Infinity -Infinity 0 -0 1 1.0 -0.0 1.10 1e2 1E+16 1e15 1e-4 1e-5 0.1
  123456789012345678901234567890 9007199254740993 1e400 -1e400 5e-324 1e-400 1.5e300 123456789.123456789e8`);
const JSON_PIECES = [
  ...words(String.raw`, : [ ] { } " \ - . e 0 + ' // /**/ \x`),
  ' ',
  '\n',
  '\r\n',
  '\t',
  '\f',
  '\xa0',
  '\u2028',
  '\x7f',
];

export function jsonText(
  random,
  depth = 3,
  atoms = [...JSON_ATOMS, ...JSON_STRINGS],
  keys = JSON_STRINGS,
) {
  const gap = random.pick(['', ' ', '\n', '\n  ']);
  const value = () => jsonText(random, depth - 1, atoms, keys);
  const kind = depth > 0 ? random.below(3) : 0;
  if (kind === 0) return random.pick(atoms);
  if (kind === 1) return `[${gap}${random.some(3, value).join(`,${gap}`)}]`;
  return `{${gap}${random.some(3, () => `${random.pick(keys)}: ${value()}`).join(`,${gap}`)}}`;
}

/** A long document in which a few lines are out of place, for the diff. */
function untidyJson(random) {
  const items = random.some(150, () => ({ a: random.below(40), b: random.pick([[], [1], 'x']) }));
  const rows = JSON.stringify(items, null, 2).split('\n');
  return `${rows.map((row) => (random.oneIn(40) ? random.pick([`${row}\n`, ` ${row}`, row.replace('"a"', '"c"')]) : row)).join('\n')}\n`;
}

function encoded(random, text) {
  const wide = (mark) => Buffer.from(mark + text, 'utf16le');
  const widest = (mark) =>
    Buffer.from(Uint32Array.from([...(mark + text)], (char) => char.codePointAt(0)).buffer);
  const mark = random.pick(['', '\uFEFF']);
  const rare = [
    () => Buffer.from(mark + text),
    () => Buffer.from(text, 'latin1'),
    () => wide(mark),
    () => wide(mark).swap16(),
    () => widest(mark),
    () => widest(mark).swap32(),
  ];
  return random.oneIn(10) ? random.pick(rare)().toString('latin1') : utf8(text);
}

const TOML_KEYS = words(
  String.raw`a b c d e a.b a.c b.a a.b.c "a" 'b' "" 1 1.2 é "\u0061" __proto__ constructor`,
);
const TOML_ATOMS = [
  ...words(String.raw`1 -0 +1 01 1_0 1__0 0x1F 0o7 0b1 +0x1 99999999999999999999 1.5 1. .5 1e3 1e_3 0e0 inf -nan true
    "a" "\e" "\x41" "\u00e9" "\ud800" "\U00110000" 'a\' """a"""" '''a''''' """\"""" 1979-05-27 1979-02-29 2000-02-29 0000-01-01
    07:32:00 07:32 24:00:00 07:32:60 07:32:00.1234567 1979-05-27T07:32:00Z 1979-05-27t07:32:00-23:59 1979-05-27T07:32:00+24:00
    1979-05-27T07:32Z`),
  ...['1979-05-27 07:32:00', '"""\na\\ \n b"""', "'''\r\na\n'''", '"\t"'],
];
const TOML_PIECES = [
  ...words(String.raw`= . , [ ] { } " ' # \ _ - + : 0 e T """`),
  ' ',
  '\t',
  '\n',
  '\r\n',
  '\r',
  '\x7f',
  '\x01',
  '\x85',
  '\uFEFF',
];

function tomlText(random) {
  const pair = (depth) => `${random.pick(TOML_KEYS)} = ${value(depth)}`;
  const value = (depth) => {
    const kind = depth > 0 ? random.below(6) : 2;
    if (kind === 0) {
      return `[${random.some(2, () => value(depth - 1)).join(random.pick([', ', ', # c\n']))}${random.pick(['', '', ','])}]`;
    }
    if (kind === 1) return `{${random.some(2, () => pair(depth - 1)).join(', ')}}`;
    return random.oneIn(2) ? '1' : random.pick(TOML_ATOMS);
  };
  const key = () => random.pick(TOML_KEYS);
  const row = () =>
    random.pick([
      () => `[${key()}]`,
      () => `[[${key()}]]`,
      () => '# c',
      () => pair(2),
      () => pair(2),
    ])();
  return random.damage(random.some(6, () => `${row()}\n`).join(''), TOML_PIECES);
}

const XML_ENCODINGS = words('UTF-8 utf-8 utf8 ISO-8859-1 us-ascii UTF-16 UTF-16LE windows-1252');
const XML_TEXTS = [
  ...words(
    'a é &amp; &#65; &#x41; &#0; &#xD800; &e; &f; &g; &u; ]] > <![CDATA[<&]]> <!--c--> <?p?>',
  ),
  ' ',
  '\n',
  '<?p x?>',
];
const XML_DECLARATIONS = [
  ...[
    '<!ENTITY e "a">',
    '<!ENTITY e "<b/>">',
    '<!ENTITY e "<b>">',
    '<!ENTITY f "&e;&e;">',
    '<!ENTITY f "&f;">',
  ],
  ...[
    '<!ENTITY f "&#38;">',
    '<!ENTITY e "&#38;#60;">',
    '<!ENTITY g SYSTEM "g">',
    '<!ENTITY g PUBLIC "p" "g" NDATA n>',
  ],
  ...[
    '<!ENTITY % p SYSTEM "p">',
    `<!ENTITY % q "<!ENTITY u 'u'>">`,
    '%p;',
    '%q;',
    '<!NOTATION n PUBLIC "n">',
    '<!--c-->',
  ],
  ...[
    '<!ELEMENT a EMPTY>',
    '<!ELEMENT a (#PCDATA|b)*>',
    '<!ELEMENT a (#PCDATA)>',
    '<!ELEMENT a (b?, (c | d)+)*>',
    '\n',
  ],
  ...[
    '<!ATTLIST a x CDATA #IMPLIED y (1|b) "b">',
    '<!ATTLIST a x ID #FIXED "&e;">',
    '<!ATTLIST a x NOTATION (n) #REQUIRED>',
  ],
];
const XML_PIECES = [
  ...words(`< > / & ; " ' = ! ? - -- [ ] ]]> % # ( ) | , * : 1 a é × 😀 xml <a> </a>`),
  ' ',
  '\n',
  '\r',
  '\x01',
  '\uFFFE',
];

function xmlText(random) {
  const maybe = (odds, text) => (random.oneIn(odds) ? text : '');
  const element = (depth) => {
    const name = random.pick(words('a b a:b é _.-'));
    const attributes = random.some(
      2,
      () =>
        ` ${random.pick(words('x y z w xmlns:a'))}="${random.pick(['', 'v', "'", ...XML_TEXTS.slice(0, 9)])}"`,
    );
    const inner = random.some(3, () =>
      depth > 0 && random.oneIn(3) ? element(depth - 1) : maybe(2, random.pick(XML_TEXTS)),
    );
    return `<${name}${attributes.join('')}${inner.length > 0 ? `>${inner.join('')}</${name}>` : '/>'}`;
  };
  const fields =
    maybe(2, ` encoding="${random.pick(XML_ENCODINGS)}"`) +
    maybe(4, ` standalone='${random.pick(['yes', 'no'])}'`);
  const subset = maybe(1, ` [${random.soup(5, XML_DECLARATIONS)}]`);
  const doctype = maybe(
    2,
    `<!DOCTYPE a${maybe(4, random.pick([' SYSTEM "s"', ' PUBLIC "p" "s"']))}${subset}>`,
  );
  return random.damage(
    `${maybe(3, `<?xml version="1.0"${fields}?>\n`)}${doctype}${element(2)}${maybe(4, '\n<!--c-->')}`,
    XML_PIECES,
  );
}

const REQUIREMENTS = [
  ...words(
    `a a a==1 A>=2 b b~=1 b!=1 a-b a_b c[x]<2 c;x d=1 pkg-resources==0.0.0 pkg_resources==0.0.0 #c #d git+x#egg=B x&egg=a é`,
  ),
  ...[
    '',
    '',
    ' ',
    '  # c',
    '-r x.txt',
    '-e .',
    'b ; x',
    'b==1 \\\n  --hash=1',
    'c \\\n  # c\n  --hash=2',
    'a # c',
  ],
];
const LINK_PARTS = words(
  'https://github.com/a/b/blob/ https://example.org/a/b/blob/ main/f#L1 main/f#L2 abcd/f#L1 v1.0/f#L1 main/f #L',
);
const KEY_PARTS = [
  'BEGIN ',
  'BEGIN ',
  'RSA ',
  'PGP ',
  'SSH2 ',
  'ENCRYPTED ',
  'PRIVATE KEY',
  'PRIVATE KEY',
  ' BLOCK',
  'PuTTY-User-Key-File-',
  '2',
  'OpenVPN Static key V1',
  '\n',
];
const GREPS = words(String.raw`a a$ ^b \s$ a\n a\sb a.*b é \xff ^$ (?i)A \r [^\n]\Z -?B \w\b x*`);

/** By hook id: a function from a Random to `{args, content}`, and perhaps `files`. */
export const GENERATORS = {
  'trailing-whitespace': (random) => ({
    args: [
      ...anyOf(random, '--markdown-linebreak-ext=md', '--markdown *', '--m=.TXT,md'),
      ...(random.oneIn(4) ? [`--chars=${random.pick([' ', '\t', 'a ', '', 'é'])}`] : []),
    ],
    files: [random.pick(['f.md', 'f.MD', 'f.txt', '.md', 'f.', '..md'])],
    content: lines(random),
  }),
  'end-of-file-fixer': (random) => ({ content: lines(random) }),
  'mixed-line-ending': (random) => ({
    args: anyOf(random, '--fix=no', '-f lf', '-fcrlf', '--f cr', '--fix=auto'),
    content: lines(random),
  }),
  'fix-byte-order-marker': (random) => ({ content: random.pick(['', BOM]) + lines(random) }),
  'file-contents-sorter': (random) => ({
    args: anyOf(random, '--ignore-case', '--unique'),
    content: lines(random, 'a\n', 'A\n', '\xc9\n', '\xe9\n', '_\n'),
  }),
  'check-merge-conflict': (random) => ({
    args: ['--assume-in-merge'],
    content: lines(random, '\n<<<<<<<', '\n=======', '=======', '\n>>>>>>> '),
  }),
  'detect-private-key': (random) => ({ content: random.soup(14, KEY_PARTS) }),
  'check-vcs-permalinks': (random) => ({
    args: anyOf(random, '--additional-github-domain example.org'),
    content: random.soup(10, [...LINK_PARTS, ' ', '\n', '\xff']),
  }),
  'requirements-txt-fixer': (random) => ({
    content: utf8(
      random.some(7, () => random.pick(REQUIREMENTS)).join(random.pick(['\n', '\n', '\r\n'])) +
        random.pick(['\n', '\n', '']),
    ),
  }),
  'sort-simple-yaml': (random) => ({
    content: utf8(
      random.soup(12, [
        'a: 1',
        'b: 2',
        "'a': 3",
        '"c": 4',
        '# c',
        '😀',
        '～',
        ' ',
        '\xa0',
        '\x1c',
        '\uFEFF',
        '\n',
        '\n',
        '\n\n',
        '\r\n',
        '\r',
      ]),
    ),
  }),
  'check-json': (random) => ({
    content: encoded(random, random.damage(jsonText(random), JSON_PIECES)),
  }),
  'pretty-format-json': (random) => ({
    args: [
      ...anyOf(random, '--autofix'),
      ...anyOf(
        random,
        '--indent=4',
        '--indent=\t',
        '--indent 0',
        '--no-ensure-ascii',
        '--no-sort-keys',
        '--top-keys=c,b',
      ),
    ],
    content: random.oneIn(10)
      ? untidyJson(random)
      : encoded(random, `${random.damage(jsonText(random), JSON_PIECES)}\n`),
  }),
  'check-toml': (random) => ({ content: encoded(random, tomlText(random)) }),
  'check-xml': (random) => ({ content: encoded(random, xmlText(random)) }),
  'check-yaml': (random) => ({
    args: anyOf(random, '', '-m', '--unsafe'),
    content: encoded(random, yamlText(random)),
  }),
  pygrep: (random) => ({
    args: [
      random.pick(GREPS),
      ...anyOf(random, '-i'),
      ...anyOf(random, '--multiline'),
      ...anyOf(random, '', '--negate'),
    ],
    content: lines(random),
  }),
};
