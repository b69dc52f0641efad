import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import t from 'tap';
import { SOURCES } from '../../dist/daemon/runners/tools/identity/sources.js';
import {
  behaviourByName,
  behaviourOf,
  isToolConfig,
  simpleCommand,
} from '../../dist/daemon/runners/tools/index.js';
import { KNOWN_TOOLS } from '../../dist/daemon/runners/tools/table.js';
import { Sandbox } from '../support/sandbox.js';
import { nodeTools, pythonTools } from '../support/tools.js';
import { NODE_INSTALLS, PYTHON_INSTALL } from './installs.js';

const [modules, python, managers] = await Promise.all([
  nodeTools(NODE_INSTALLS.current),
  pythonTools(PYTHON_INSTALL),
  nodeTools(NODE_INSTALLS.managers),
]);
const PATH = [`${modules}/.bin`, python, `${managers}/.bin`, process.env.PATH].join(':');
const repo = new Sandbox(t, { PATH })
  .folder('project')
  .write({ 'package.json': '{"scripts":{"eslint":""}}' });
fs.symlinkSync(modules, repo.path('node_modules'));
fs.symlinkSync(path.dirname(python), repo.path('.venv'));

// What the table says of a tool's flags is tested here also for tools that are not installed.
const wordsOf = (line) => (Array.isArray(line) ? line : line.split(' '));
const behaviour = (line) => behaviourByName(repo.context(), wordsOf(line));

t.test('installed tools are recognised as people write them', async (t) => {
  for (const line of [
    'eslint',
    'markdownlint',
    'node_modules/.bin/prettier --check',
    'npx --no -- commitlint --edit',
    'pnpm exec eslint',
    'yarn prettier -l',
    'python3 -m black --check',
    'isort --check',
    'check-yaml',
    '.venv/bin/flake8',
    ['bash', '-ec', 'yamllint "$@"', '--'],
  ]) {
    t.equal(behaviourOf(repo.context(), wordsOf(line)).effect, 'reads', String(line));
  }
  const programs = Object.keys(KNOWN_TOOLS).map((name) => name.split(' ')[0]);
  t.strictSame(new Set(Object.keys(SOURCES)), new Set(programs), 'each tool has a source');
});

t.test('effects', async (t) => {
  for (const [effect, lines] of Object.entries({
    reads: [
      'eslint --max-warnings 0 src',
      'node_modules/.bin/prettier --check',
      'npx --no -- commitlint --edit',
      'pnpm exec eslint',
      'yarn prettier -l',
      'python3 -m black --check',
      '.venv/bin/flake8 --any-plugin-flag',
      'ruff format --check',
      'gofmt -l',
      'cargo fmt -- --check',
      'tsc --noEmit',
      ['bash', '-ec', 'shellcheck -x "$@"', '--'],
    ],
    writes: [
      'eslint --fix --config=a.js',
      'prettier -w',
      'black -l 100',
      'gofmt -w',
      // Their configs can turn fixing on.
      'ruff check --no-fix',
      'stylelint',
      'codespell',
    ],
    unknown: [
      'make',
      'constructor',
      'yarn eslint',
      'uv run black',
      'npx --no eslint',
      'eslint --fix src',
      'eslint --output-file=report',
      'prettier --write **/*.js',
      'prettier -lw',
      'black .',
      'flake8 --output report',
      'bandit -oreport',
      'ruff clean',
      'tsc',
      'tsc --noEmit false',
      'rustfmt',
      'typos -w',
      'terraform fmt -check=false',
      ['sh', '-c', 'eslint && prettier --write .'],
    ],
  })) {
    for (const line of lines) t.equal(behaviour(line).effect, effect, String(line));
  }
  repo.write({ 'package.json': '{}' });
  t.equal(behaviour('yarn eslint').effect, 'reads', 'once the script of that name is gone');
});

t.test('which files a verdict depends on', async (t) => {
  for (const line of ['prettier --check', 'black', 'prettier -c --config .config/a.toml']) {
    t.equal(behaviour(line).readsOtherFiles, false, line);
  }
  for (const line of ['eslint', 'mypy', 'prettier -c src', 'codespell -I words.txt', 'make']) {
    t.equal(behaviour(line).readsOtherFiles, true, line);
  }
  const files = [
    'a/.flake8',
    'pyproject.toml',
    'package.json',
    'prettier.config.js',
    '.github/a.js',
  ];
  t.strictSame(files.map(isToolConfig), [true, true, true, true, false]);
});

t.test('a shell line is seen through only if it is one literal command', async (t) => {
  t.strictSame(simpleCommand(['sh', '-c', ' exec a \'b c\' d\\ e "f"\n', 'zero', 'one']), [
    'a',
    'b c',
    'd e',
    'f',
  ]);
  t.strictSame(simpleCommand(['/bin/sh', '-c', 'a "$@"', 'zero', '1', '2']), ['a', '1', '2']);
  for (const line of [
    '',
    'a $b',
    'a *',
    'a ~',
    'a >b',
    'a;b',
    'a\nb',
    'A=1 a',
    'cd a',
    'a #b',
    'a {b,c}',
    "a 'b",
    'a\\ "$@"',
  ]) {
    t.strictSame(simpleCommand(['sh', '-c', line]), ['sh', '-c', line], JSON.stringify(line));
  }

  const pieces = fc.constantFrom(...'ab  \\\'"=é*$#\t', '"$@"');
  const cases = fc
    .sample(fc.string({ unit: pieces, maxLength: 7 }), 3000)
    .map((rest) => ({ rest, words: simpleCommand(['sh', '-c', `show ${rest}`, '0', 'p q']) }))
    .filter(({ words }) => words[0] === 'show');
  const show = 'show() { for word; do printf "<%s>" "$word"; done; echo; }';
  const input = [show, 'set -- "p q"', ...cases.map(({ rest }) => `show ${rest}`), ''].join('\n');
  t.ok(cases.length > 300);
  t.strictSame(
    cases.map(({ words }) =>
      words
        .slice(1)
        .map((word) => `<${word}>`)
        .join(''),
    ),
    execFileSync('sh', { input, encoding: 'utf8' }).split('\n').slice(0, -1),
    'the words are those that sh finds',
  );
});
