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
