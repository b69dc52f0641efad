// Type-aware ESLint. typescript-eslint builds its programs in one way with `--fix` and another without.
import t from 'tap';
import { nodeTools } from '../support/tools.js';
import { NODE_INSTALLS } from './installs.js';
import { agreesThroughRandomEdits } from './random-runs.js';
import { Project } from './support.js';

// It puts every type error and every exported type into the output, so that any stale file shows.
const TYPES_RULE = `{ create: (context) => ({ Program(node) {
  const { program, esTreeNodeToTSNodeMap } = context.sourceCode.parserServices;
  const [file, checker] = [esTreeNodeToTSNodeMap.get(node), program.getTypeChecker()];
  const errors = program.getSemanticDiagnostics(file).map(({ code, start }) => code + '@' + start);
  const types = [...(file.symbol?.exports?.values() ?? [])].map((symbol) =>
    checker.typeToString(checker.getTypeOfSymbol(symbol)));
  context.report({ node, message: [...errors, ...types].join(', ') || 'nothing' });
} }) }`;

const configWith = (parserOptions, rules = {}) => ({
  'eslint.config.mjs': `import tseslint from 'typescript-eslint';
export default [...tseslint.configs.recommendedTypeChecked, {
  languageOptions: { parserOptions: ${JSON.stringify(parserOptions)} },
  plugins: { own: { rules: { types: ${TYPES_RULE} } } },
  rules: ${JSON.stringify({ 'own/types': 1, ...rules })},
}];`,
});

for (const [offset, parserOptions] of [{ project: true }, { projectService: true }].entries()) {
  t.test(`random edits with ${Object.keys(parserOptions)}`, (t) =>
    agreesThroughRandomEdits(t, {
      rounds: 3,
      offset,
      commands: ['eslint --fix', 'eslint'],
      configs: [
        configWith(parserOptions, { '@typescript-eslint/no-inferrable-types': 2 }),
        configWith(parserOptions, { '@typescript-eslint/promise-function-async': 2 }),
      ],
    }),
  );
}

const tsconfig = (extra) =>
  JSON.stringify({ compilerOptions: { lib: ['es5'], types: [], composite: true }, ...extra });

t.test('project references, inherited documentation and fixes that take two passes', async (t) => {
  const rules = { '@typescript-eslint/no-deprecated': 2, 'prefer-const': 2 };
  const base = (comment, type) => ({
    'lib/base.ts': `export class Base {\n  /** ${comment} */\n  run(): ${type} { throw new Error(); }\n}\n`,
  });
  const main = {
    'app/main.ts': `import { Child } from './child';
let value = new Child().run() as number;
export const result = value;\n`,
  };
  const project = new Project(t, {
    ...configWith({ projectService: true }, rules),
    ...base('Runs.', 'number'),
    ...main,
    'package.json': '{}',
    'lib/tsconfig.json': tsconfig(),
    'app/tsconfig.json': tsconfig({ references: [{ path: '../lib' }] }),
    'app/child.ts': `import { Base } from '../lib/base';
export class Child extends Base {\n  /** @inheritDoc */\n  run() { return super.run(); }\n}\n`,
  }).install(await nodeTools(NODE_INSTALLS.typed));
  const command = 'eslint --fix app/main.ts';
  await project.run(command);
  project.write({ ...main, ...base('@deprecated Walk.', 'string') });
  await project.agrees('the other project changes', command, { shows: /2352@[^]*Walk/ });
  t.match(project.repo.read('app/main.ts'), 'const value', 'the file was fixed');
});
