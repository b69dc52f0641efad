// The import plugins remember other files, and import-x finds them with a native resolver.
import t from 'tap';
import { nodeTools } from '../support/tools.js';
import { NODE_INSTALLS } from './installs.js';
import { agreesThroughRandomEdits } from './random-runs.js';
import { Project } from './support.js';

const configWith = (plugin, rules) => `import plugin from 'eslint-plugin-${plugin}';
import tseslint from 'typescript-eslint';
export default [{
  files: ['**/*.ts'],
  languageOptions: { parser: tseslint.parser },
  plugins: { i: plugin },
  settings: {
    '${plugin}/resolver': { typescript: true },
    '${plugin}/extensions': ['.ts'],
    '${plugin}/parsers': { '@typescript-eslint/parser': ['.ts'] },
  },
  rules: ${JSON.stringify(rules)},
}];`;

const RULES = {
  'i/no-unresolved': 2,
  'i/named': 2,
  'i/namespace': 2,
  'i/no-cycle': 2,
  'i/no-unused-modules': [1, { unusedExports: true, src: ['src'] }],
};

// `no-unused-modules` lists files by ESLint's older config system, which wants a file of its own.
const files = { '.eslintrc.json': '{ "root": true }\n' };

for (const [offset, plugin] of ['import-x', 'import'].entries()) {
  t.test(`random edits with eslint-plugin-${plugin}`, (t) =>
    agreesThroughRandomEdits(t, {
      rounds: 2,
      offset: offset + 2,
      commands: ['eslint'],
      files,
      configs: [{ 'eslint.config.mjs': configWith(plugin, RULES) }],
    }),
  );

  t.test(`eslint-plugin-${plugin} sees a new file and new paths`, async (t) => {
    const paths = (to) => ({
      'tsconfig.json': JSON.stringify({ compilerOptions: { paths: { '@/*': [`./${to}/*`] } } }),
    });
    const project = new Project(t, {
      ...files,
      ...paths('nowhere'),
      'package.json': '{}',
      'eslint.config.mjs': configWith(plugin, RULES),
      'src/a.ts': "import '@/c';\nexport const a = 1;\n",
    }).install(await nodeTools(NODE_INSTALLS.typed));
    const { output } = await project.run('eslint src/a.ts');
    t.match(String(output), /Unable to resolve[^]*'a' not used/, 'at first');
    project.write({ ...paths('src'), 'src/b.ts': "import { a } from './a';\n", 'src/c.ts': '' });
    const after = await project.agrees('afterwards', 'eslint src/a.ts', { code: 0 });
    t.equal(String(after.output), '');
  });
}
