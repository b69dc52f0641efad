import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { NODE_INSTALLS } from '../warm/installs.js';
import { nodeTools } from '../support/tools.js';
import { hkJson, hkSandbox, installed, runJson } from './support.js';

t.test('ESLint and Prettier are kept warm', async (t) => {
  const sandbox = hkSandbox(t);
  const modules = await nodeTools(NODE_INSTALLS.current);
  const step = (keys) => ({ glob: '*.js', batch: true, check_first: true, ...keys });
  const steps = {
    eslint: step({
      check: { argv: ['eslint', '{{files}}'] },
      fix: { argv: ['eslint', '--fix', '{{files}}'] },
    }),
    prettier: step({
      check_list_files: 'prettier --list-different {{ files }}',
      fix: 'prettier --write {{ files }}',
    }),
  };
  sandbox.env.PATH = [path.join(sandbox.dir, 'repo1/node_modules/.bin'), sandbox.env.PATH].join(
    path.delimiter,
  );
  const repo = installed(sandbox, {
    ...hkJson(steps, { fix: true, stash: 'git' }),
    '.gitignore': 'node_modules\n',
    'eslint.config.mjs': "export default [{ rules: { 'no-var': 2, 'no-debugger': 2 } }];\n",
  });
  fs.symlinkSync(modules, repo.path('node_modules'));

  const fixed = { status: 'passed', runner: 'resident', staged: true };
  t.match(runJson(repo.stage({ 'a.js': 'var  a = 1\n' }), 'run').steps, [fixed, fixed]);
  t.equal(repo.git('show', ':a.js'), 'let a = 1;\n');
  t.match(repo.stage({ 'a.js': 'debugger;\n' }).commit(), { code: 1, output: /no-debugger/ });
});
