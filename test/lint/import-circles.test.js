import { Linter } from 'eslint';
import t from 'tap';
import tseslint from 'typescript-eslint';
import { noImportCircles } from '../../scripts/no-import-circles.js';
import { Sandbox } from '../support/sandbox.js';

const CONFIG = {
  files: ['**/*.ts'],
  languageOptions: { parser: tseslint.parser },
  plugins: { hookd: { rules: { 'no-import-circles': noImportCircles } } },
  rules: { 'hookd/no-import-circles': 'error' },
};

t.test('lint refuses a circle of imports of any kind', async (t) => {
  const sandbox = new Sandbox(t);
  const cases = [
    ["import { a } from './a.js';", 1],
    ["import type { A } from './a.js';", 1],
    ["export type { A } from './a.js';", 1],
    ["export * from './a.js';", 1],
    ["export const load = () => import('./a.js');", 1],
    ["type A = import('./a.js').A;", 1],
    ["// import { a } from './a.js';", 0],
  ];
  for (const [index, [closing, count]] of cases.entries()) {
    const folder = sandbox.folder(String(index)).write({
      'a.ts': "import type { B } from './b.js';",
      'b.ts': "import './c.js';",
      'c.ts': closing,
    });
    const linter = new Linter({ cwd: folder.dir });
    const problems = linter.verify(folder.read('a.ts'), CONFIG, folder.path('a.ts'));
    t.strictSame(
      problems.map(({ messageId }) => messageId),
      Array(count).fill('circle'),
      closing,
    );
  }
});
