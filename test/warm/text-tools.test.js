import t from 'tap';
import { nodeTools } from '../support/tools.js';
import { NODE_INSTALLS } from './installs.js';
import { agreesThroughRandomFiles } from './random-files.js';
import { Project } from './support.js';

const modules = await nodeTools(NODE_INSTALLS.text);
const on = (command) => (names) => `${command} ${names.filter((n) => /\.md$/.test(n)).join(' ')}`;
const json = (...values) => values.map((value) => value && JSON.stringify(value));

t.test('markdownlint-cli2', async (t) => {
  const project = new Project(t, { 'package.json': '{}', 'a.md': 'Text \n' }).install(modules);
  project.write({ '.markdownlint-cli2.jsonc': '{ "fix": true, "globs": ["*.md"] }' });
  await project.warm('markdownlint-cli2');
  t.equal(project.repo.read('a.md'), 'Text \n', 'a warm-up fixes nothing');
  await project.agrees('a config that fixes', 'markdownlint-cli2', { shows: /MD041/ });

  const rule = (word) => `module.exports = { names: ['own'], description: '${word}', tags: ['a'],
    parser: 'none', function: (_, report) => report({ lineNumber: 1 }) };`;
  await agreesThroughRandomFiles(project, {
    rounds: 6,
    commands: [on('markdownlint-cli2'), on('markdownlint-cli2 --fix')],
    restarts: /node_modules|\.cjs$/,
    versions: {
      'a.md': ['# Title\n\nText \n', 'Text\n', '# Title\n\n* a\n- b\n'],
      'docs/b.md': [null, '# Title \n', '#Title\n'],
      '.markdownlint-cli2.jsonc': json(
        { customRules: ['markdownlint-rule-own'] },
        { config: { MD009: false }, gitignore: true },
        { ignores: ['docs'], config: { extends: './base.json' } },
        null,
      ),
      'base.json': json({ MD041: false }, { MD004: false }),
      'docs/.markdownlint.cjs': [null, 'module.exports = { MD018: false };'],
      '.gitignore': ['node_modules\n', 'node_modules\ndocs\n'],
      'node_modules/markdownlint-rule-own/index.js': [rule('first'), rule('upgraded')],
    },
  });
});

t.test('cspell', async (t) => {
  const project = new Project(t, { 'package.json': '{}' }).install(modules);
  const list = (path) => ({
    dictionaryDefinitions: [{ name: 'own', path }],
    dictionaries: ['own'],
  });
  project.write({
    'a.md': 'zorkle blarfy\n',
    'cspell.json': JSON.stringify({ import: ['./${env:WORDS}.json'] }),
    'one.json': JSON.stringify({ words: ['zorkle'] }),
    'two.json': JSON.stringify(list('./words.txt')),
    'words.txt': 'blarfy\n',
  });
  const command = 'cspell --no-progress a.md';
  const [one, two] = [{ WORDS: 'one' }, { WORDS: 'two' }];
  await project.warm(command, { env: one });
  await project.agrees('after a warm-up', command, { env: one, shows: /blarfy/ });
  await project.agrees('a variable that the config names', command, { env: two, shows: /zorkle/ });
  project.write({ 'words.txt': 'zorkle\n' });
  await project.agrees('a word list changes', command, { env: two, shows: /blarfy/ });

  await agreesThroughRandomFiles(project, {
    rounds: 4,
    commands: [on('cspell --no-progress'), on('cspell lint --no-progress --gitignore --unique')],
    restarts: /node_modules|\.mjs$/,
    versions: {
      'a.md': ['zorkle blarfy\n', 'zorkle quuxly\n', 'Plain words\n'],
      'docs/b.md': [null, 'blarfy quuxly\n', 'cspell:ignore blarfy\nblarfy zorkle\n'],
      'cspell.json': json(
        list('./words.txt'),
        { import: ['shared-words/cspell.json'] },
        { words: ['blarfy'], ignorePaths: ['docs'] },
        null,
      ),
      'words.txt': ['zorkle\n', 'blarfy\n', null],
      'docs/cspell.config.mjs': [null, ...['quuxly', 'zorkle'].map(exportingWord)],
      '.gitignore': ['node_modules\n', 'node_modules\ndocs\n'],
      'node_modules/shared-words/cspell.json': json({ words: ['zorkle'] }, { words: ['quuxly'] }),
    },
  });
});

function exportingWord(word) {
  return `export default { words: ['${word}'] };`;
}
