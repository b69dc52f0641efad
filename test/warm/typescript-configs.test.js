// Configs in TypeScript, which jiti loads, and commitlint through its alias package.
import fs from 'node:fs';
import t from 'tap';
import { nodeTools } from '../support/tools.js';
import { NODE_INSTALLS } from './installs.js';
import { picker, seedAndRounds } from './random-edits.js';
import { Project } from './support.js';

const modules = await nodeTools(NODE_INSTALLS.typed);
const level = (value) => ({ 'level.ts': `export const level: number = ${value};\n` });

t.test('eslint.config.ts', async (t) => {
  const project = new Project(t, {
    ...level(2),
    'package.json': '{}',
    'a.js': "import './b.js';\n",
    'eslint.config.ts': `import plugin from 'eslint-plugin-import-x';
      import { level } from './level';
      console.log('read' as string);
      export default [{ plugins: { i: plugin }, rules: { 'i/no-unresolved': level } }];`,
  }).install(modules);
  const command = 'eslint a.js';
  await project.warm(command);
  await project.agrees('after a warm-up', command, { code: 1, shows: /read[^]*Unable/ });
  await project.write({ 'b.js': '' }).agrees('a file appears', command, { code: 0 });
  project.write({ ...level(1), 'a.js': "import './c.js';\n" });
  await project.agrees('what it imports changes', command, { served: 'new', shows: /warning/ });
});

t.test('the commitlint package, through random messages and configs', async (t) => {
  const project = new Project(t, {
    ...level(2),
    'package.json': '{}',
    'commitlint.config.ts': `import { level } from './level';
      export default { rules: { 'type-empty': [level as number, 'never'] } };`,
  }).install(modules);
  const link = project.repo.path('node_modules/.bin/commitlint');
  fs.rmSync(link);
  fs.symlinkSync('../commitlint/cli.js', link);
  const command = 'commitlint --edit message';
  await project.warm(command);
  project.write({ message: 'No type\n' });
  await project.agrees('a refusal', command, { code: 1 });
  await project.agrees('which did not end the process', command, { code: 1 });

  const { seed, rounds } = seedAndRounds(3);
  const pick = picker(seed);
  let current = 2;
  for (let round = 1; round <= rounds; round++) {
    const next = pick([current, current, 0, 1, 2]);
    if (next !== current) project.write(level(next));
    project.write({ message: pick(['No type\n', 'feat: add\n', '# Only a comment\nfix: it\n']) });
    await project.agrees(`seed ${seed}, round ${round}`, pick([command, `${command} --strict`]), {
      served: next === current ? 'warm' : 'new',
    });
    current = next;
  }
});
