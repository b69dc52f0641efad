import t from 'tap';
import { nodeTools } from '../support/tools.js';
import { NODE_INSTALLS } from './installs.js';
import { agreesThroughChanges } from './node-tools.js';
import { Project } from './support.js';

const common = {
  package: 'prettier',
  command: 'prettier --check src/a.js',
  stdin: 'prettier --stdin-filepath src/b.js',
  fix: 'prettier --write src/a.js',
  files: { 'src/a.js': 'let a = 1\n' },
  clean: { 'src/a.js': 'let a = 2;\n' },
  configFor: (semi) => `{ semi: ${semi} }`,
  settings: [true, false],
  complaint: /Code style issues/,
  nearer: { 'src/.prettierrc': 'semi: false\n' },
};
const upgrade = { from: 'Checking formatting', to: 'Looking' };

t.test('Prettier 3', (t) =>
  agreesThroughChanges(t, {
    ...common,
    install: 'current',
    config: 'prettier.config.mjs',
    upgrade: { ...upgrade, file: 'internal/legacy-cli.mjs' },
  }),
);

t.test('Prettier 2', (t) =>
  agreesThroughChanges(t, {
    ...common,
    install: 'oldest',
    config: 'prettier.config.cjs',
    upgrade: { ...upgrade, file: 'cli.js' },
  }),
);

t.test('what Prettier caches is read afresh, in one version and then the next', async (t) => {
  const project = new Project(t);
  const command = 'prettier src/a.js';
  for (const install of ['oldest', 'current']) {
    project.install(await nodeTools(NODE_INSTALLS[install]));
    project.write({
      'src/a.js': 'if (a) { b("c") }\n',
      '.prettierrc': '{}',
      '.prettierignore': '',
    });
    project.write({ '.editorconfig': 'root = true\n' });
    await project.agrees(`${install}: installed`, command, { served: 'new' });
    project.write({ '.editorconfig': '[*]\nindent_style = tab\n', '.prettierrc': 'semi: false' });
    await project.agrees('.editorconfig and .prettierrc', command, { shows: /\tb\("c"\)\n/ });
    project.write({ '.prettierignore': 'src\n' });
    await project.agrees('.prettierignore', command, { shows: /{ b/ });
    project.write({ 'b.js': 'let (\n' });
    await project.agrees('a syntax error', 'prettier --check b.js', { code: 2 });
    project.write({ '.prettierrc': 'jsxBracketSameLine: true', 'b.js': 'b\n' });
    await project.agrees('a warning it gives once', 'prettier b.js', {
      served: 'any',
      shows: /deprec/,
    });
    await project.declines('is not left out the next time', 'prettier b.js', /might not repeat/);
  }
});

t.test('asynchronous looks at files are answered as they are in a cold run', async (t) => {
  const config = `import fs from 'node:fs';
import { promisify } from 'node:util';
const signal = AbortSignal.abort();
for (const name of ['stat', 'lstat', 'access', 'readFile']) {
  for (const method of [fs.promises[name], promisify(fs[name])]) {
    for (const args of [['a.js'], ['a.js', 'utf8'], ['a.js', { signal }], ['no'], ['.git'], ['a.js/x'], [0.5]]) {
      const show = (value) => (value?.isFile ? value.isFile() : (value?.buffer ?? value));
      console.log(await method(...args).then(show, (error) => [{ ...error }, error.message]));
    }
  }
}
const fed = fs.promises.readFile('.git/pipe', 'utf8');
await fs.promises.writeFile('.git/pipe', 'through a pipe');
console.log(await fed);
const order = [];
await new Promise((resolve) => (fs.stat('a.js', () => resolve(order.push('later'))), order.push('first')));
console.log(order);
export default {};
`;
  const project = new Project(t, { 'prettier.config.mjs': config, 'a.js': 'a;\n' });
  project.install(await nodeTools(NODE_INSTALLS.current));
  project.repo.run(['mkfifo', '.git/pipe']);
  const shows = /ENOENT[^]*EISDIR[^]*through a pipe[^]*'first', 'later'/;
  await project.agrees('at first', 'prettier --check a.js', { served: 'new', shows, code: 0 });
  await project.agrees('and again', 'prettier --check a.js', { served: 'any', shows, code: 0 });
});
