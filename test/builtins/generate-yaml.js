import { words } from './random.js';

const SCALARS = [
  ...words(String.raw`a b c a b key é 😀 1 01 0x1 0o1 0b1 1.0 1e0 +1 -1 1_0 10 0 -0 .5 -.5 1. 08 0x_ +_ ._ _1
    .inf -.inf .nan .NaN true True yes on n null ~ = << 1:30 90 1:30.5 a:b a#b -a ?a :a a? 'a' "a" "1" '' ""
    'a''b' "\x61" "\u0061" "\q" "\/" "\U00110000" 2001-02-03 2001-02-30 0000-01-01 2001-2-3 2001-02-03T04:05:06
    2001-02-03t04:05:06Z 2001-02-03T05:05:06+1 2001-02-03T24:00:00 2001-02-03T04:05:60 2001-02-03T04:05:06+24
    http://a.b/c aGk= aGk *x *y`),
  ...[
    'a b',
    'a\n b',
    '"a\n b"',
    "'a\n\n b'",
    '"a\\\n b"',
    '"a b"',
    '',
    '2001-02-03 04:05:06.5 -1:30',
  ],
];
const PROPERTIES =
  words(`&x &x &y &x &y !!str !!int !!float !!bool !!null !!binary !!timestamp !!map !!seq
  !!set !!omap !!pairs !!merge ! !a !!python/name:a !e!str !<tag:yaml.org,2002:str> !!%73tr`);
const HEADS = [
  '---\n',
  '--- ',
  '%YAML 1.1\n---\n',
  '%YAML 1.2\n---\n',
  '%TAG !e! tag:yaml.org,2002:\n---\n',
  '# c\n',
  '\uFEFF',
  '%A b\n---\n',
];
const TAILS = ['...\n', '---\n', '...\na\n', '--- a\n', '... # c\n', '...\n%YAML 1.2\n---\n'];
const PIECES = [
  ...words(String.raw`: - ? , [ ] { } # & * ! | > ' " % @ \ --- ... <<: |+ >-2 a &x *x !! %YAML`),
  ...[
    ' ',
    ' ',
    '  ',
    '\n',
    '\n',
    '\n ',
    '\n  ',
    '\t',
    '\r\n',
    '\r',
    ': ',
    '- ',
    '? ',
    ' #',
    '\n- ',
    '\n---\n',
    '\x85',
    '\u2028',
    '\uFEFF',
    '\x1b',
    '\xa0',
  ],
];

export function yamlText(random) {
  if (random.oneIn(4)) return everydayYaml(random);
  if (random.oneIn(6)) return random.soup(8, [...PIECES, ...PIECES, ...SCALARS]);
  const head = random.oneIn(3) ? random.pick(HEADS) : '';
  const anchors = random.oneIn(2) ? 'p: &x {a: 1}\nq: &y z\n' : '';
  const body = anchors ? mapping(random, 0, 3) : block(random, 0, 3).trimStart();
  return random.damage(head + anchors + body + (random.oneIn(6) ? random.pick(TAILS) : ''), PIECES);
}

const EVERYDAY_KEYS = words('a b c d e f g h i j k l m n on a.b a-b _1 $a /a true True null Null');
const EVERYDAY_VALUES = [
  ...words(String.raw`a b 1 -1 1.5 3.x v1.2 1e5 0x 0b2 ./a ../a --a -a ... --- ^a\.b$ ~ ~a $a é "a" 'a''b'
    [] {} [a] [1,2] ["a",'b'] [-a,.5] [a/b=c] a:b a#b a,b a]`),
  ...['a b', 'a - b', '[ a, b ]', '"a: #b"', 'a # c', '"a" # c', '# c', '', '9'.repeat(4400)],
];
const EVERYDAY_PIECES = PIECES.filter((piece) => !['\r', '\r\n', '\x1b'].includes(piece));

/** One key or item a line, as people write it, and often a little amiss. */
function everydayYaml(random) {
  const head = random.oneIn(4) ? random.pick(['---\n', '# c\n', '\n---\n\n']) : '';
  const body = everydayLines(random, random.pick([0, 0, 0, 1]), 2).join('\n');
  return random.damage(head + body + random.pick(['\n', '\n', '', '\n ']), EVERYDAY_PIECES);
}

function everydayLines(random, indent, depth) {
  const isList = random.oneIn(3);
  const entry = (lead) => {
    const pad = (more) => ' '.repeat(Math.max(0, indent + more));
    const start = pad(random.oneIn(20) ? random.pick([-2, -1, 1, 2]) : 0) + lead;
    if (depth > 0 && random.oneIn(3)) {
      const inner = everydayLines(random, indent + random.pick([2, 2, 2, 1, 4, 0]), depth - 1);
      return isList && random.oneIn(2)
        ? [`${start} ${inner[0].trimStart()}`, ...inner.slice(1)]
        : [start, ...inner];
    }
    if (random.oneIn(6)) {
      const line = () => pad(random.pick([2, 2, 2, 4, 1, 0])) + random.pick(['a: b', '', '#', '[']);
      return [`${start} ${random.pick(words('| | > |- >+ |2 |1'))}`, ...random.some(3, line)];
    }
    const value = random.pick(random.oneIn(5) ? SCALARS : EVERYDAY_VALUES);
    return [`${start} ${value}`, ...(random.oneIn(9) ? [pad(3) + random.pick(['', '# c'])] : [])];
  };
  const next = () => entry(isList ? '-' : `${random.pick(EVERYDAY_KEYS)}:`);
  return [next(), ...random.some(2, next)].flat();
}

function property(random) {
  return random.oneIn(9) ? `${random.pick(PROPERTIES)} ` : '';
}

function scalar(random) {
  return property(random) + random.pick(random.oneIn(2) ? SCALARS : words('a b c d e f g'));
}

function flow(random, depth) {
  if (depth <= 0 || !random.oneIn(4)) return scalar(random);
  const pair = () =>
    `${flow(random, depth - 1)}${random.pick([': ', ': ', ':', ' : '])}${flow(random, depth - 1)}`;
  const comma = random.pick([', ', ',', ',\n ', ',\t']);
  const items = (usual) =>
    random
      .some(3, () => (random.oneIn(6) === usual ? flow(random, depth - 1) : pair()))
      .join(comma);
  return property(random) + (random.oneIn(2) ? `[${items(false)}]` : `{${items(true)}}`);
}

function block(random, indent, depth) {
  const pad = ' '.repeat(indent);
  switch (depth > 0 ? random.below(8) : 7) {
    case 0:
    case 1:
      return ` ${property(random)}\n${mapping(random, indent, depth)}`;
    case 2: {
      const margin = pad.slice(random.pick([0, 2]));
      const items = random.some(
        3,
        () => `${margin}-${block(random, margin.length + 2, depth - 1)}`,
      );
      return ` ${property(random)}\n${items.join('')}`;
    }
    case 3: {
      const lines = random.some(3, () =>
        random.pick([`${pad}a`, `${pad}a`, `${pad} b`, '', ' ', pad, `${pad}\t`, '#']),
      );
      return ` ${property(random)}${random.pick(words('| > |- >+ |2 >1-'))}\n${lines.join('\n')}\n`;
    }
    default:
      return ` ${flow(random, 2)}${random.oneIn(8) ? ' # c' : ''}\n`;
  }
}

function mapping(random, indent, depth) {
  const pad = ' '.repeat(indent);
  const value = () => block(random, indent + 2, depth - 1);
  const entry = () => {
    if (random.oneIn(12)) {
      return `${pad}<<: ${random.pick(['*x', '[*x, *x]', '{}', '*y', flow(random, 2)])}\n`;
    }
    if (random.oneIn(12)) return `${pad}?${value()}${pad}:${value()}`;
    return `${pad}${flow(random, random.oneIn(5) ? 2 : 0)}:${value()}`;
  };
  return entry() + random.some(3, entry).join('');
}
