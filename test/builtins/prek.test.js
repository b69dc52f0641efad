// The built-ins and flags that only prek has, against the real prek.
import path from 'node:path';
import t from 'tap';
import { BUILTIN_IDS, builtinEffect, describeBuiltin } from '../../dist/daemon/builtins/catalog.js';
import { Sandbox } from '../support/sandbox.js';
import { needs, pythonTools } from '../support/tools.js';
import { builtinsIn, utf8 } from './compare.js';
import { jsonText } from './generate.js';
import { Random, words } from './random.js';

const { FUZZ_SEED = 1, FUZZ_SCALE = 1 } = process.env;
const python = needs('python3');
const sandbox = new Sandbox(t);
const newRepo = (t) => sandbox.repo({ first: '' }, { name: t.name.replace(/\W/g, '-') });
// prek indents output, and replaces bytes that are not UTF-8.
const sortedLines = (bytes) =>
  Buffer.from(bytes, 'latin1')
    .toString()
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean)
    .sort();

async function prek(repo, ...args) {
  const bin = await pythonTools();
  const env = { PATH: `${bin}:${sandbox.env.PATH}`, NO_COLOR: '1' };
  return repo.run([path.join(bin, 'prek'), ...args], { env, encoding: 'latin1' });
}

/** One run of prek with all these hooks: the verdict and output of each. */
async function runPrek(repo, hooks, ...args) {
  const named = hooks.map((hook, index) => ({ ...hook, name: `hook${index}` }));
  repo.stage({
    '.pre-commit-config.yaml': JSON.stringify({ repos: [{ repo: 'builtin', hooks: named }] }),
  });
  const { stdout, output } = await prek(repo, 'run', ...args);
  const sections = stdout.split(/^hook\d+\.+/m).slice(1);
  if (sections.length !== hooks.length) throw new Error(output);
  return sections.map((section) => ({
    code: section.startsWith('Passed') ? 0 : 1,
    output: section.replace(/^.*\n(- .*\n)*/, ''),
  }));
}

/** Give each hook its own copy of the files, and compare verdicts, messages and bytes. */
async function assertAgrees(t, hooks, contents, normalize = sortedLines) {
  const repo = newRepo(t);
  const names = (index) => Object.keys(contents).map((name) => `d${index}/${name}`);
  const bytes = Object.values(contents).map((content) => Buffer.from(content, 'latin1'));
  for (const index of hooks.keys()) {
    repo.write(Object.fromEntries(names(index).map((name, at) => [name, bytes[at]])));
  }
  repo.git('add', '.');

  const run = await builtinsIn(repo);
  const ours = [];
  for (const [index, [id, ...args]] of hooks.entries()) {
    ours.push(await run({ id, args, files: names(index), standIn: false }));
  }
  const config = hooks.map(([id, ...args], index) => ({
    id,
    args,
    files: `^d${index}/`,
    types: ['file'],
  }));
  for (const [index, theirs] of (await runPrek(repo, config, '--all-files')).entries()) {
    const { code, output, fixes } = ours[index];
    const after = (name, at) =>
      Buffer.from(fixes.find((fix) => fix.path === name)?.after ?? bytes[at]).toString('latin1');
    t.same(
      { code, output: normalize(output, contents), files: names(index).map(after) },
      {
        code: theirs.code,
        output: normalize(theirs.output, contents),
        files: names(index).map((name) => repo.read(name, 'latin1')),
      },
      hooks[index].join(' '),
    );
    if (fixes.length > 0) t.equal(builtinEffect(hooks[index][0], hooks[index].slice(1)), 'writes');
  }
}

function generate(count, make) {
  const random = new Random(Number(FUZZ_SEED));
  return Object.fromEntries(
    Array.from({ length: count * FUZZ_SCALE }, (_, n) => [`f${n}`, make(random)]),
  );
}

t.test(
  'every built-in of prek is offered, under its name and with its flags',
  python,
  async (t) => {
    const repo = newRepo(t);
    const run = await builtinsIn(repo);
    const listed = JSON.parse(
      (await prek(repo, 'util', 'list-builtins', '--output-format=json')).stdout,
    );
    t.same(
      listed.map(({ id }) => [id, BUILTIN_IDS.includes(id) && describeBuiltin(id).name]),
      listed.map(({ id, name }) => [id, name]),
    );
    const unknown = [];
    for (const section of (await prek(repo, 'util', 'list-builtins', '-v')).stdout.split('\n\n')) {
      for (const [flag] of section.matchAll(/(?<= )--?[a-z][a-z-]*/g)) {
        const { output } = await run({ id: section.split('\n')[0], args: [flag], standIn: false });
        if (output.includes('unrecognized')) unknown.push(output);
      }
    }
    t.same(unknown, []);
  },
);

t.test('JSON5 and JSONC', python, (t) => {
  const keys = words(String.raw`"a" "b" "c" "d" "e" "f" "\u0061" a $_ é 'b' \u0061`);
  const atoms = words(
    String.raw`1 -1 2.5 1e3 true null "a" "é\n" [] {} +1 .5 5. 0x1F -Infinity NaN 'a' "\x41" "\'" "\0" "\ud83d\ude00" "\ud800"`,
  );
  const pieces = [
    ...words(String.raw`, , : ] } " ' \ / * 0 - /*c*/ /**/`),
    '//c\n',
    '//c\r',
    ' ',
    '\n',
    '\t',
    '\v',
    '\xa0',
    '\uFEFF',
    '\u2028',
    '\\\n',
  ];
  const contents = generate(300, (random) => {
    const strict = random.oneIn(2);
    return utf8(
      random.damage(
        jsonText(
          random,
          2,
          atoms.slice(0, strict ? 10 : undefined),
          keys.slice(0, strict ? 7 : undefined),
        ),
        pieces,
      ),
    );
  });
  const edges = {
    empty: '',
    blank: ' \n',
    comment: '// c\n',
    trailing: '[1,]',
    twice: '{"a":1,"a":2}',
  };
  const refused = (output, all) =>
    [...output.matchAll(/\/(\w+): Failed/g)].map(([, name]) => all[name]).sort();
  const hooks = [['check-json5'], ['check-jsonc'], ['check-jsonc', '--allow-trailing-commas']];
  return assertAgrees(t, hooks, { ...edges, ...contents }, refused);
});

t.test('patterns', python, (t) => {
  const patterns =
    words(String.raw`a$ ^b \bab\b \w\W\d (?i)É a(?i:B)|c (?i)a(?-i)b \p{Lu}\p{Greek} [[:upper:]\x{e9}] [^\sa]{2} [\w&&[^a-c]] [a-z--b]b
    (?<=a)b(?!1) (?<x>a)\k<x> (a|b)\1 (?>a+)a a++b \Aa|b\z a.b (?x)a\x20b#c \<b (?U)a+ a{,2}b a{ \-\/`);
  const hooks = [
    ...patterns.flatMap((pattern) => [
      ['deny-pattern', pattern],
      ['replace-pattern', '-m', pattern, '<$0>'],
    ]),
    ['deny-pattern', '-im', 'b\\s+a', 'A.*1'],
    ['require-pattern', 'a$', '^1'],
    ['require-pattern', '--multiline', '^a.+b$'],
    ['replace-pattern', '(?P<x>a)(b)?', '$2${x}$$ $'],
    ['replace-pattern', 'a*$', '_'],
    ['replace-pattern', '-i', '--check', 'b', 'b'],
    ['replace-pattern', '-m', '--check', 'b', 'c'],
    ['deny-filename-pattern', '-i', '^F1', 'd'],
    ['require-filename-pattern', '\\d\\d$'],
  ];
  const pieces = [...words('a a a b b B A c 1 é É λ - / {').map(utf8), ' ', '\n', '\r\n'];
  return assertAgrees(t, hooks, {
    stray: 'ab\xff\xc3\xa9 a\n',
    wide: '\xff\xfeab',
    ...generate(20, (random) => random.soup(30, pieces)),
  });
});

t.test('indentation, and fixers that only check', python, (t) => {
  const checking = words(
    'normalize-indentation trailing-whitespace end-of-file-fixer fix-byte-order-marker',
  );
  const hooks = [
    ['normalize-indentation'],
    ['normalize-indentation', '--indent=tabs', '--tab-size', '2'],
    ...checking.map((id) => [id, '--check']),
    ['file-contents-sorter', '--check', '--unique'],
  ];
  const pieces = ['a', ' ', '  ', '\t', '\n', '\n', '\r\n'];
  const edges = { mark: '\xef\xbb\xbf\ta\n', old: '\tb\r\ta', binary: '\ta\0\n' };
  return assertAgrees(t, hooks, {
    ...edges,
    ...generate(30, (random) => `${random.soup(14, pieces)}a\n`),
  });
});

t.test('commit trailers and signatures', python, async (t) => {
  const repo = newRepo(t);
  const rules = [
    ['--require=Signed-off-by'],
    ['--require', 'signed-off-by=^A \\w+$'],
    ['--deny=Fixes'],
    ['--deny', 'Fixes=\\d', '--require=X'],
  ];
  const hooks = rules.map((args) => ({ id: 'check-commit-trailers', args }));
  const messages = [
    'Fixes: 1\n',
    'a\n\nSigned-off-by: A\n b\nFIXES : x\n',
    'a\n\nSigned-off-by:\nFixes: 1\n \n',
    'a\n\nSome text\nFixes: 1\n',
    'a\n\nFixes: 1\n\nlast\n',
    'a\r\n\r\nX: 1\r\n# c\n# ------------------------ >8 ------------------------\n\nFixes: 1\n',
  ];
  const assertSame = async (hooks, env, files, ...args) => {
    const run = await builtinsIn(repo, env);
    for (const [index, theirs] of (await runPrek(repo, hooks, ...args)).entries()) {
      const { code, output } = await run({ ...hooks[index], files, standIn: false });
      t.same([code, sortedLines(output)], [theirs.code, sortedLines(theirs.output)]);
    }
  };
  for (const message of messages) {
    repo.write({ MESSAGE: message }).git('commit', '-q', '--allow-empty', '-F', 'MESSAGE');
    await assertSame(
      hooks,
      {},
      ['MESSAGE'],
      '--hook-stage=commit-msg',
      '--commit-msg-filename=MESSAGE',
    );
  }
  const signed = { id: 'check-signed-commit' };
  const range = { PRE_COMMIT_FROM_REF: 'HEAD~5', PRE_COMMIT_TO_REF: 'HEAD' };
  await assertSame(
    [...hooks, signed],
    range,
    [],
    '--hook-stage=pre-push',
    '--from-ref=HEAD~5',
    '--to-ref=HEAD',
  );
  await assertSame([signed], {}, [], '--hook-stage=manual');
});

t.test('a signed commit passes, as does having no commit', needs('ssh-keygen'), async (t) => {
  const repo = sandbox.repo(undefined, { name: 'signed' });
  const run = await builtinsIn(repo);
  t.equal((await run({ id: 'check-signed-commit' })).code, 0);
  repo.run(['ssh-keygen', '-q', '-t', 'ed25519', '-N', '', '-f', 'key']);
  repo.write({ signers: `test@example.com ${repo.read('key.pub')}` });
  repo.git('config', 'gpg.ssh.allowedSignersFile', repo.path('signers'));
  repo.git(
    '-c',
    'gpg.format=ssh',
    '-c',
    'user.signingKey=key',
    'commit',
    '-qm',
    'a',
    '--allow-empty',
    '-S',
  );
  t.match(await run({ id: 'check-signed-commit' }), { code: 0, output: /^$/ });
  repo.commit('--allow-empty');
  t.match(await run({ id: 'check-signed-commit' }), { code: 1, output: /verification failed/ });
});

t.test('bad arguments exit with 2 and say why', async (t) => {
  const run = await builtinsIn(newRepo(t));
  for (const [expected, id, ...args] of [
    [/at least one pattern/, 'deny-pattern'],
    [/bad pattern `\(a`: a group is never closed/, 'require-pattern', '(a'],
    [/\\G is not supported/, 'deny-filename-pattern', '\\G'],
    [/\$2 names no group/, 'replace-pattern', '(a)', '$2'],
    [/one pattern and its replacement/, 'replace-pattern', 'a'],
    [/from 1 to 255/, 'normalize-indentation', '--tab-size=0'],
    [/--require or --deny/, 'check-commit-trailers'],
    [/both required and denied/, 'check-commit-trailers', '--require=a', '--deny=A'],
    [/unrecognized argument --fast .*--unsafe/, 'check-yaml', '--fast'],
  ]) {
    t.match(await run({ id, args, standIn: false }), { code: 2, output: expected }, id);
  }
});
