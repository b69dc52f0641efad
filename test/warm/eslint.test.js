import t from 'tap';
import { agreesThroughChanges } from './node-tools.js';

const common = {
  package: 'eslint',
  command: 'eslint src/a.js',
  stdin: 'eslint --stdin --stdin-filename src/b.js --format json --fix-dry-run',
  fix: 'eslint --fix src/a.js',
  files: { 'src/a.js': 'var a = 1\n' },
  clean: { 'src/a.js': 'var a = 2;\n' },
  settings: ['error', 'off'],
  complaint: /Missing semicolon/,
  upgrade: { file: 'lib/rules/semi.js', from: 'Missing semicolon', to: 'No semicolon' },
};
const flat = { ...common, configFor: (level) => `[{ rules: { semi: ${level} } }]` };

t.test('ESLint 10', (t) =>
  agreesThroughChanges(t, {
    ...flat,
    install: 'current',
    config: 'eslint.config.mjs',
    nearer: { 'src/eslint.config.mjs': 'export default [{}];\n' },
  }),
);

t.test('ESLint 9', (t) =>
  agreesThroughChanges(t, {
    ...flat,
    install: 'previous',
    config: 'eslint.config.cjs',
    nearer: { 'eslint.config.js': 'module.exports = [{}];\n' },
  }),
);

t.test('ESLint 8', (t) =>
  agreesThroughChanges(t, {
    ...common,
    install: 'oldest',
    config: '.eslintrc.cjs',
    configFor: (level) => `{ root: true, rules: { semi: ${level} } }`,
    nearer: { 'src/.eslintrc.json': '{ "root": true }\n' },
  }),
);
