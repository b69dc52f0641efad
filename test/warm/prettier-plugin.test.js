// eslint-plugin-prettier runs Prettier in a thread, which is kept from one run to the next.
import t from 'tap';
import { agreesThroughRandomEdits } from './random-runs.js';

const config = `import prettier from 'eslint-plugin-prettier';
import tseslint from 'typescript-eslint';
export default [{
  files: ['**/*.ts'],
  languageOptions: { parser: tseslint.parser },
  plugins: { prettier },
  rules: { 'prettier/prettier': 2 },
}];`;

t.test('random edits, and then each kind of config', async (t) => {
  const project = await agreesThroughRandomEdits(t, {
    rounds: 2,
    commands: ['eslint'],
    configs: [{ 'eslint.config.mjs': config }],
  });
  const command = 'eslint a.ts';
  project.write({ 'a.ts': 'if (a) {\n  b("c");\n}\n' });
  const agrees = (name, files, options) => project.write(files).agrees(name, command, options);

  await agrees(
    'Prettier reads its settings afresh',
    { '.editorconfig': '[*]\nindent_style = tab\n', '.prettierrc': 'semi: false\n' },
    { shows: /`↹b\("c"\)`/ },
  );

  project.write({
    '.prettierrc': '"./style.mjs"\n',
    'style.mjs': `import { threadId } from 'node:worker_threads';
      import fs from 'node:fs';
      if (process.env.LOG) fs.appendFileSync('.git/threads', threadId + ' ');
      export default { singleQuote: !process.env.DOUBLE };`,
  });
  const env = { LOG: '1' };
  await project.run(command, { env });
  const { written } = await project.run(command, { env });
  const [first, second] = project.repo.read('.git/threads').split(' ');
  t.equal(second, first, 'the thread is kept, and the config runs each time');
  t.equal(written, undefined, 'a write in the thread is not missed');

  await agrees('a variable that it read changes', {}, { env: { DOUBLE: '1' }, shows: /`↹`/ });
  await agrees(
    'a config in JavaScript changes',
    { 'style.mjs': 'export default { useTabs: false };' },
    { code: 0, env: { DOUBLE: '1' } },
  );
});
