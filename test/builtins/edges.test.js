import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { Sandbox } from '../support/sandbox.js';
import { CORPUS, needs, needsCorpus } from '../support/tools.js';
import { builtinsIn, compareWithOriginals, utf8 } from './compare.js';
import { GENERATORS } from './generate.js';

const repo = new Sandbox(t).repo();
const python = needs('python3');

const EDGES = {
  'check-yaml': [
    ...[
      '&\u2028a b',
      'a: 1\na: 2\n',
      '1: a\n1.0: b\n',
      '1: a\n"1": b\n',
      'true: a\n1: b\n',
      '~: a\nnull: b\n',
      '.nan: a\n.nan: b\n',
    ],
    ...[
      'a: !Ref b\n',
      'a: !!python/tuple [1]\n',
      'a: !!set {b, c}\n',
      'a: !!omap [b: 1, b: 2]\n',
      'a: !!binary a\n',
    ],
    ...[
      'a: &a {b: 1}\nc:\n  <<: *a\n  d: 1\n  d: 2\n',
      'a: &a {b: 1}\nc:\n  <<: *a\n  <<: *a\n',
      '<<: 1\n',
      'a: <<\n',
    ],
    ...[
      'a: *b\n',
      '&a [*a]\n',
      '&a {<<: *a, b: 1}\n',
      '&a {*a : 1}\n',
      'a: &a 1\n---\nb: *a\n',
      'a: 1\n---\n',
      '---\n',
    ],
    ...[
      'a: 2023-02-30\n',
      'a: =\n',
      '=: a\n',
      'a:\tb\n',
      'a: b\t\n',
      'a:\n\t- b\n',
      'a: [\tb]\n',
      'a: |\n  \tb\n',
    ],
    ...[
      'a: {{ b }}\n',
      'a: ${{ b }}\n',
      'a: b: c\n',
      '[a]: b\n',
      '[[a]]: b\n',
      '{a: :b}\n',
      'k: {a: :b}\n',
      '{"a":1}',
    ],
    ...[
      `${'k'.repeat(1024)}: 1\n`,
      `${'k'.repeat(1025)}: 1\n`,
      `${'😀'.repeat(1000)}: 1\n`,
      `a: ${'9'.repeat(4301)}\n`,
    ],
    ...[
      '%YAML 1.1\n---\nyes: 1\non: 2\n',
      '%YAML 1.3\n---\n',
      'a: |\n \n  b\n',
      'a: "b\n---\n"\n',
      'a: "\x7f"\n',
    ],
    '? >\n  a\n  b\n: 1\n"a b\\n": 2\n',
  ],
  'check-json': [
    ...[
      'NaN',
      '-Infinity',
      '-NaN',
      '1e999',
      '9'.repeat(4300),
      '9'.repeat(4301),
      `${'9'.repeat(4301)}.0`,
      '[1,]',
      '{} {}',
    ],
    ...[
      '{"a": 1, "\\u0061": 2}',
      '{"a": 1, "a": {"b": 1, "b": 2}}',
      '"\\ud800"',
      '"\t"',
      '\uFEFF{}',
      '\uFEFF\uFEFF{}',
      '// c\n{}',
    ],
  ],
  'pretty-format-json': [
    '{\r\n  "a": 1\r\n}\r\n',
    '[1e22, 1e21, 1e16, 9999999999999998.0, 0.0001, 0.00001, -0, -0.0, 2.50]',
    '\uFEFF{}\n',
  ],
  'check-toml': [
    ...[
      'a = {b = 1,}\n',
      'a = {\nb = 1}\n',
      'a = "\\e"\n',
      'a = 07:32\n',
      'é = 1\n',
      '\uFEFFa = 1\n',
      'a = 1\r',
      'a = 07:32:60\n',
    ],
    ...[
      '[a]\n[a]\n',
      '[a.b]\n[a]\n',
      'a.b = 1\n[a]\n',
      'a.b = 1\n[a.c]\n',
      '[a.b.c]\n[a]\nb.d = 1\n',
      '[a.b]\n[a]\nb.c = 1\n',
    ],
    ...[
      '[[a]]\n[a.b]\n[[a]]\n[a.b]\n',
      'a = []\n[[a]]\n',
      'a = {}\n[a.b]\n',
      '[[a.b]]\n[a]\nb.c = 1\n',
      `a = ${'9'.repeat(4301)}\n`,
    ],
  ],
  'check-xml': [
    ...[
      '<a>&nbsp;</a>',
      '<!DOCTYPE a SYSTEM "a.dtd"><a>&nbsp;</a>',
      '<!DOCTYPE a [<!ENTITY b "c">]><a d="&b;">&b;</a>',
    ],
    ...[
      '<a:b/>',
      '<a/><b/>',
      ' <?xml version="1.0"?><a/>',
      '<?xml version="1.1"?><a/>',
      '<a><!-- -- --></a>',
      '<a b=c/>',
      '<😀/>',
    ],
    ...[4, 9].map((depth) => {
      const levels = Array.from(
        { length: depth },
        (_, n) => `<!ENTITY e${n + 1} "${`&e${n};`.repeat(10)}">`,
      );
      return `<!DOCTYPE a [<!ENTITY e0 "${'x'.repeat(100)}">${levels.join('')}]><a>&e${depth};</a>`;
    }),
    `${'<a>'.repeat(5000)}${'</a>'.repeat(5000)}`,
  ],
  'requirements-txt-fixer': [
    '# top\n\nb\na\n# end\n',
    '\n# c\nb\n\na',
    'a\n# c\na\n',
    'b \\\n',
    '# only\n',
  ],
};
const FOR_EVERY_HOOK = [
  '',
  '\n',
  '\r',
  '\r\n',
  ' ',
  '\0',
  '\xff\n',
  '\xef\xbb\xbf',
  'a \r\nb \n\n',
  '\xff\xfea\0 \0\n\0',
];

const ARGUMENTS = {
  'trailing-whitespace': [
    ['--ch= '],
    ['--chars', '-'],
    ['--chars', '-x'],
    ['--chars', '- x'],
    ['--no'],
    ['--markdown-linebreak-ext='],
    ['--m=a/b'],
    ['--m=,'],
  ],
  'mixed-line-ending': [['-f=lf'], ['--fix=LF'], ['--fix', 'lf', '--fix', 'crlf'], ['-x'], ['--']],
  'check-yaml': [
    ['--allow'],
    ['--mul', '--u'],
    ['-mm'],
    ['--unsafe=1'],
    ['--disallow-unknown-tags'],
  ],
  'file-contents-sorter': [['--unique', '--ignore-case'], ['--unique', '--unique'], ['--check']],
  'pretty-format-json': [['--no'], ['--indent', '-1'], ['--indent= 3 '], ['--indent=']],
  'name-tests-test': [
    [],
    ['--pytest'],
    ['--pytest-t'],
    ['--django', '--unittest'],
    ['--pytest', '--django'],
    ['--py'],
  ],
  'check-added-large-files': [
    ['--maxkb=0', '--enf'],
    ['--maxkb', '-1', '--e'],
    ['--maxkb=1_0'],
    ['--maxkb=1.5'],
    ['--maxkb', '--e'],
  ],
};

async function assertAgrees(t, cases) {
  const { differences, declined, passed, failed } = await compareWithOriginals(repo, cases);
  t.same(
    [...differences, ...declined],
    [],
    `${cases.length} cases: ${passed} pass, ${failed} fail`,
  );
}

t.test('edge files get the verdict, bytes and message of the original', python, (t) => {
  const cases = Object.keys(GENERATORS)
    .filter((id) => id !== 'pygrep')
    .flatMap((id) =>
      [...FOR_EVERY_HOOK, ...(EDGES[id] ?? []).map(utf8)].map((content) => ({
        id,
        files: ['f'],
        content,
      })),
    );
  const yaml = cases.filter(({ id }) => id === 'check-yaml');
  return assertAgrees(t, [
    ...cases,
    ...['-m', '--unsafe'].flatMap((flag) => yaml.map((item) => ({ ...item, args: [flag] }))),
  ]);
});

t.test('arguments are read as argparse reads them', python, (t) => {
  const cases = Object.entries(ARGUMENTS).flatMap(([id, lists]) =>
    lists.flatMap((args) =>
      ['test_a.py', 'a_test.py', 'conftest.py'].map((name) => ({
        id,
        args,
        files: [name],
        content: '[1,\r\n2]  \n',
      })),
    ),
  );
  return assertAgrees(t, cases);
});

t.test('lines that straddle the blocks of a long file', python, (t) => {
  const content = `${'a line of text\n'.repeat(150_000)}BEGIN ${'PRIVATE'} KEY \r\n=======\n\n`;
  const hooks = [
    ['trailing-whitespace'],
    ['mixed-line-ending'],
    ['end-of-file-fixer'],
    ['detect-private-key'],
    ['pygrep', 'KEY'],
    ['check-merge-conflict', '--assume-in-merge'],
  ];
  return assertAgrees(
    t,
    hooks.map(([id, ...args]) => ({ id, args, files: ['f'], content })),
  );
});

t.test(
  'public configs pass as they do with the original',
  { ...python, ...needsCorpus },
  async (t) => {
    const run = await builtinsIn(repo);
    const hooks = {
      '.yaml': 'check-yaml',
      '.yml': 'check-yaml',
      '.toml': 'check-toml',
      '.json': 'check-json',
    };
    const files = fs
      .readdirSync(CORPUS, { recursive: true })
      .filter((name) => hooks[path.extname(name)]);
    const refused = [];
    for (const name of files) {
      const item = { id: hooks[path.extname(name)], files: [path.join(CORPUS, name)] };
      if ((await run(item)).code !== 0) refused.push(item);
    }
    t.ok(refused.length < files.length / 10, 'most pass');
    await assertAgrees(t, refused);
  },
);

t.test('diagnostics point at the fault', async (t) => {
  const run = await builtinsIn(repo);
  for (const [id, args, content, line, column] of [
    ['check-yaml', [], 'a:\r\n  b: 1\r\n  b: 2\r\n', 3, 3],
    ['check-yaml', [], 'a: 1\nb: \xff\n', 2, undefined],
    ['check-json', [], '{\n "a": 1,\n "a": 2}', 3, 2],
    ['check-json5', [], '{\n a: 1 b}', 2, 7],
    ['check-toml', [], 'a = 1\n\nb = c\n', 3, 5],
    ['check-xml', [], '<a>\n <b></c></a>', 2, 5],
    ['trailing-whitespace', [], utf8('a\né \n'), 2, 2],
    ['end-of-file-fixer', [], 'a\nb\n\n\n', 3, undefined],
    ['mixed-line-ending', [], 'a\nb\r\nc\n', 2, undefined],
    ['detect-private-key', [], `a\nBEGIN ${'PRIVATE'} KEY\n`, 2, undefined],
    ['pygrep', ['b'], 'a\nab\n', 2, 2],
    ['deny-pattern', ['-m', 'b.c'], 'a\nab\nc', 2, 2],
  ]) {
    const { diagnostics } = await run({ id, args, files: ['f'], content, standIn: false });
    t.same(
      diagnostics.map((d) => [d.path, d.line, d.column]),
      [['f', line, column]],
      id,
    );
  }
});

t.test('files are read from where the request says, and never written', async (t) => {
  const run = await builtinsIn(repo.write({ tree: 'tree \n' }));
  const files = ['tree', 'gone', { path: 'buffer', content: Buffer.from('b \n') }];
  const { code, output, fixes } = await run({ id: 'trailing-whitespace', files });
  t.equal(code, 1);
  t.equal(output, 'Fixing tree\ngone: cannot be read (ENOENT)\nFixing buffer\n');
  t.same(
    fixes.map(({ path, before, after }) => [
      path,
      `${Buffer.from(before)}`,
      `${Buffer.from(after)}`,
    ]),
    [
      ['tree', 'tree \n', 'tree\n'],
      ['buffer', 'b \n', 'b\n'],
    ],
  );
  t.equal(repo.read('tree'), 'tree \n');
});

t.test('an entry is never read as an option', async (t) => {
  const run = await builtinsIn(repo);
  t.match(await run({ id: 'fail', args: ['--no', '--any'], files: ['a', 'b'] }), {
    code: 1,
    output: '--no\n\na\nb\n',
  });
  t.match(await run({ id: 'pygrep', args: ['-i'], files: ['f'], content: 'a -i\n' }), {
    code: 1,
    output: 'f:1:a -i\n',
  });
  t.match(await run({ id: 'pygrep', args: ['('], files: ['f'], content: '' }), {
    code: 1,
    output: /^pygrep: error: /,
  });
});
