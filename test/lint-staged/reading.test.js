import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import fc from 'fast-check';
import t from 'tap';
import { loadConfig, validateFile } from '../../dist/daemon/config/load.js';
import { splitCommand } from '../../dist/daemon/config/lint-staged/words.js';
import { enterRepository } from '../../dist/daemon/git/repository.js';
import { Sandbox } from '../support/sandbox.js';
import { CORPUS, needsCorpus } from '../support/tools.js';
import { json, MODULES } from './twins.js';

const sandbox = new Sandbox(t);
let count = 0;

async function load(files) {
  const repo = sandbox.repo(undefined, { name: `repo${++count}` }).write(files);
  const context = await enterRepository(repo.context());
  const config = await loadConfig(context);
  const plan = await config?.plan(context, { event: 'pre-commit', args: [], details: {} });
  return {
    config,
    names: plan?.steps.map(({ name }) => name),
    ids: plan?.steps.map(({ id }) => id),
  };
}

t.test('commands are split as lint-staged splits them', async (t) => {
  const { default: original } = await import(
    pathToFileURL(path.join(MODULES, 'string-argv/index.js'))
  );
  const commands = fc.string({ unit: fc.constantFrom(...`ab= \t\n"'\\`), maxLength: 14 });
  const { counterexample } = fc.check(
    fc.property(commands, (text) => json(splitCommand(text)) === json(original(text))),
    { numRuns: 5000 },
  );
  t.equal(counterexample, null);
});

t.test('every place and syntax', async (t) => {
  const places = {
    'package.json': json({ 'lint-staged': { '*.js': 'eslint' } }),
    'package.yaml': 'lint-staged:\n  "*.js": eslint\n',
    'package.yml': 'lint-staged: {"*.js": [eslint]}\n',
    '.lintstagedrc': '// Ours.\n{\n\t"*.js": "eslint"\n}\n',
    '.lintstagedrc.json': Buffer.from('\uFEFF{"*.js": "eslint"}\r\n', 'utf16le'),
    '.lintstagedrc.yaml': '"*.js": [[eslint]]\n',
    '.lintstagedrc.yml': '"*.{js}": eslint\n',
  };
  for (const [name, content] of Object.entries(places)) {
    t.match(
      await load({ [name]: content }),
      { config: { format: 'lint-staged', path: name }, names: ['*.js: eslint'] },
      name,
    );
  }
  const mentions = {
    devDependencies: { 'lint-staged': '16' },
    overrides: { 'lint-staged': { yaml: '2' } },
  };
  t.equal((await load({ 'package.json': json(mentions) })).config, undefined);
});

t.test('a step is known by its tool', async (t) => {
  const { ids } = await load({
    '.lintstagedrc': json({
      '*': ['npx eslint --fix', './bin/tidy', 'npm run types --', 'pnpm exec prettier -w'],
    }),
  });
  t.same(ids, ['eslint', 'tidy', 'types', 'prettier']);
});

t.test('faults name the line and the cause', async (t) => {
  const faults = [
    ['{\n"*.js": {"a": 1}}', /\.lintstagedrc:2: \*\.js: expected a command or a list/],
    ['"*.js": [eslint, ""]', /\*\.js\[1\]: expected a command/],
    ['"*.[js": eslint', /\.lintstagedrc:1: .*Invalid glob/],
    ['linters: {"*.js": eslint}', /dropped this layout/],
    ['[eslint]', /expected a map/],
    ['{}', /there is no glob/],
    ['', /it is empty/],
  ];
  for (const [text, message] of faults) {
    await t.rejects(load({ '.lintstagedrc': text }), { message }, text);
  }
  await t.rejects(load({ '.lintstagedrc': '*.js: eslint' }), { remedy: /quotes around a glob/ });
});

t.test('the corpus loads', needsCorpus, async (t) => {
  const folder = path.join(CORPUS, 'lint-staged');
  for (const name of fs.readdirSync(folder)) {
    const as = name.endsWith('.json') ? 'package.json' : '.lintstagedrc.yml';
    const { config, names } = await load({ [as]: fs.readFileSync(path.join(folder, name)) });
    t.same([config.warnings, names.length > 0], [[], true], name);
    t.same(await validateFile(sandbox.folder(`repo${count}`).context(), as), {
      format: 'lint-staged',
      warnings: [],
    });
  }
});
