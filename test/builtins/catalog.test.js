import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import YAML from 'yaml';
import {
  BUILTIN_IDS,
  builtinEffect,
  describeBuiltin,
  standsIn,
} from '../../dist/daemon/builtins/catalog.js';
import { BUILTINS } from '../../dist/daemon/builtins/table.js';
import { ROOT, Sandbox } from '../support/sandbox.js';
import { CORPUS, needs, needsCorpus, pythonTools } from '../support/tools.js';
import { builtinsIn } from './compare.js';

const url = 'https://github.com/pre-commit/pre-commit-hooks';
const pinned = (fields) => standsIn({ url, rev: 'v6.0.0', id: 'check-yaml', args: [], ...fields });
const PARSE_PYTHON = [
  'check-ast',
  'check-builtin-literals',
  'check-docstring-first',
  'debug-statements',
  'double-quote-string-fixer',
];

t.test('each row of the table has a file, and a place in the docs', async (t) => {
  const files = fs.readdirSync(path.join(ROOT, 'daemon/builtins/hooks'));
  t.same(files.map((name) => path.basename(name, '.ts')).sort(), [...BUILTINS.keys()].sort());
  const page = fs.readFileSync(path.join(ROOT, 'docs/built-in-hooks.md'), 'utf8');
  t.same(
    [...BUILTINS.keys()].filter((id) => !page.includes(`\`${id}\``)),
    [],
  );
});

t.test('repo: builtin offers neither hook languages nor removed hooks', async (t) => {
  for (const id of ['pygrep', 'fail', 'fix-encoding-pragma', 'constructor']) {
    t.same([BUILTIN_IDS.includes(id), describeBuiltin(id)], [false, undefined], id);
  }
  t.match(describeBuiltin('trailing-whitespace'), {
    entry: 'trailing-whitespace-fixer',
    types: ['text'],
  });
});

t.test('a built-in stands in only for what it is known to match', async (t) => {
  for (const fields of [
    { url: `${url}.git` },
    { url: `${url}/` },
    { url: 'git@github.com:pre-commit/pre-commit-hooks.git' },
    { url: 'ssh://git@github.com/pre-commit/pre-commit-hooks' },
    { rev: 'v3.2.0' },
    { rev: 'cef0300fd0fc4d2a87a85fa2093c6b283ea36f4b' },
    { entry: 'check-yaml', args: ['--allow-m', '--unsafe'] },
  ]) {
    t.ok(pinned(fields), JSON.stringify(fields));
  }
  for (const fields of [
    { url: `${url}-fork` },
    { url: 'https://example.com/pre-commit/pre-commit-hooks' },
    { rev: 'main' },
    { rev: 'v7.0.0' },
    { rev: 'v2.3.0' },
    { rev: '3e8a' },
    { entry: 'check-yaml --unsafe' },
    { args: ['--help'] },
    { args: ['--disallow-unknown-tags'] },
    { args: ['other.yaml'] },
    { id: 'check-ast' },
    { id: 'check-json5' },
    { id: 'requirements-txt-fixer', rev: 'v4.6.0' },
    { id: 'check-added-large-files', args: ['--maxkb'] },
  ]) {
    t.notOk(pinned(fields), JSON.stringify(fields));
  }
});

t.test("a stand-in has its release's manifest entry", async (t) => {
  const large = (rev) => pinned({ id: 'check-added-large-files', rev }).stages;
  t.same([large('v4.2.0'), large('v4.3.0')], [undefined, ['pre-commit', 'pre-push', 'manual']]);
  t.same(
    [pinned({ rev: 'v4.0.1' }).name, pinned({ rev: 'v4.1.0' }).name],
    ['Check Yaml', 'check yaml'],
  );
});

t.test(
  'every hook of the real manifest that parses no Python is covered',
  needsCorpus,
  async (t) => {
    const file = path.join(CORPUS, 'manifest/pre-commit__pre-commit-hooks.yaml');
    for (const hook of YAML.parse(fs.readFileSync(file, 'utf8'))) {
      delete hook.minimum_pre_commit_version;
      t.same(pinned({ id: hook.id }), PARSE_PYTHON.includes(hook.id) ? undefined : hook, hook.id);
    }
  },
);

t.test('hooks that only refuse say what the originals say', needs('python3'), async (t) => {
  const repo = new Sandbox(t).repo();
  const run = await builtinsIn(repo);
  const bin = await pythonTools();
  for (const id of ['check-byte-order-marker', 'fix-encoding-pragma']) {
    const [program, ...args] = pinned({ id }).entry.split(' ');
    const { code, output } = await run({ id, files: ['a'] });
    t.match(repo.run([path.join(bin, program), ...args]), { code, output });
  }
  for (const id of ['check-illegal-windows-names', 'forbid-submodules']) {
    t.match(await run({ id, files: ['a'] }), { code: 1, output: `${pinned({ id }).entry}\n\na\n` });
  }
});

t.test('the effect depends on the arguments', async (t) => {
  for (const [effect, id, ...args] of [
    ['reads', 'check-yaml'],
    ['reads', 'pygrep', '--anything'],
    ['writes', 'trailing-whitespace'],
    ['reads', 'trailing-whitespace', '--check'],
    ['writes', 'trailing-whitespace', '--ch=x'],
    ['writes', 'mixed-line-ending'],
    ['reads', 'mixed-line-ending', '-f', 'no'],
    ['reads', 'pretty-format-json'],
    ['writes', 'pretty-format-json', '--auto'],
  ]) {
    t.equal(builtinEffect(id, args), effect, [id, ...args].join(' '));
  }
});
