import { createHash } from 'node:crypto';
import path from 'node:path';
import t from 'tap';
import { effectOf } from '../../dist/daemon/runners/tools/index.js';
import { ROOT } from '../support/sandbox.js';
import { nodeTools } from '../support/tools.js';
import { COMPILER_INSTALLS } from './installs.js';
import { RandomProject, seedAndRounds } from './random-edits.js';
import { Project } from './support.js';
import { Twins } from './twins.js';

const { seed, rounds } = seedAndRounds(5);
const json = (value) => `${JSON.stringify(value)}\n`;
const SMALL = { lib: ['es2015'], types: [], skipLibCheck: true, strict: true };

const VUE_FILES = {
  'src/Child.vue': `<script setup lang="ts">
import { shared } from './barrel';
defineProps<{ size: number }>();
const { id } = shared();
</script>
<template><p>{{ id.toFixed() }}</p></template>\n`,
  'src/Parent.vue': `<script setup lang="ts">
import { measure } from 'shapes';
import Child from './Child.vue';
</script>
<template><Child :size="measure()" /></template>\n`,
};

/** A build of two projects: the generated one, and one that imports from it. */
const buildOf = (compilerOptions) => ({
  'app/tsconfig.json': json({
    compilerOptions: {
      ...SMALL,
      module: 'esnext',
      moduleResolution: 'bundler',
      ...compilerOptions,
    },
    references: [{ path: '..' }],
  }),
  'app/main.ts':
    "import { shared } from '../src/barrel';\nexport const id: number = shared().id;\n",
});

const SERIES = [
  { install: 'six', command: 'tsc --noEmit' },
  { install: 'six', command: 'tsc --incremental --noEmit', compilerOptions: { composite: true } },
  { install: 'five', command: 'tsc -p tsconfig.json --noEmit -i', stdio: 'pty' },
  {
    install: 'five',
    command: 'tsc -b app',
    compilerOptions: { composite: true, outDir: 'out' },
    files: buildOf({ noEmit: true }),
  },
  { install: 'oldest', command: 'tsc', compilerOptions: { outDir: 'out', declaration: true } },
  { install: 'five', command: 'vue-tsc -b', compilerOptions: { noEmit: true }, files: VUE_FILES },
  { install: 'vue2', command: 'vue-tsc --noEmit', files: VUE_FILES },
];

for (const [index, { install, command, stdio, ...options }] of SERIES.entries()) {
  t.test(`${command} (${install}) through random edits, seed ${seed}`, async (t) => {
    const twins = new Twins(t, await nodeTools(COMPILER_INSTALLS[install]));
    const projects = twins.repos.map(
      (repo) => new RandomProject(repo, { seed: seed * 100 + index, ...options }),
    );
    await twins.warmUp(command);
    const first = await twins.agrees('at first', command, { stdio });
    t.equal(first.code, 0, `it begins without errors ${first.output}`);
    for (let round = 1; round < rounds; round++) {
      const [edit] = projects.map((project) => project.edit());
      await twins.agrees(`${round}: ${edit}`, command, { stdio });
    }
  });
}

t.test('errors read as in a cold run, whatever was checked before', async (t) => {
  const twins = new Twins(t, await nodeTools(COMPILER_INSTALLS.five), {
    'tsconfig.json': json({ compilerOptions: { ...SMALL, target: 'es2015' } }),
    'a.ts': "export const first: 'y' = 'y';\n",
    'b.ts': 'export class Box { #size = 1; }\nexport const key = Symbol();\n',
    'c.ts': 'export {};\n',
  });
  await twins.warmUp('tsc --noEmit');
  twins.write({
    '0.ts': 'export class Earlier { #other = 1; }\n',
    'c.ts': `import { Box, key } from './b';
      declare const letter: 'x' | 'y';
      export const order: number = { letter };
      export const unique: Required<{ [key]?: 1 }> = {};
      export const hidden: Box = {};
      export const spread: Required<Iterable<1>> = {};\n`,
  });
  const { output } = await twins.agrees('with numbered symbols and a union', 'tsc --noEmit');
  t.match(output, /"y" \| "x"/);
  await twins.agrees('pretty', 'tsc --noEmit --pretty', { stdio: 'separate' });
  await twins.agrees('without colour', 'tsc --noEmit', { stdio: 'pty', env: { NO_COLOR: '1' } });
  await twins.agrees('named files', 'tsc --noEmit --lib es5 --types  b.ts');
  await twins.agrees('a wrong flag', 'tsc --nonsense');
});

t.test('a build that is made again for its errors first takes back what it wrote', async (t) => {
  const config = json({ compilerOptions: { ...SMALL, noEmit: true, tsBuildInfoFile: 'info/a' } });
  const twins = new Twins(t, await nodeTools(COMPILER_INSTALLS.six), {
    'one/tsconfig.json': config,
    'one/a.ts': 'export const a = 1;\n',
    'two/tsconfig.json': config,
    'two/a.ts': 'export const a = 1;\n',
  });
  const command = 'tsc -b one two --verbose';
  const tidy = (text) => text.replaceAll(/\d+:\d\d:\d\d\s[AP]M/g, '');
  await twins.warmUp(command);
  twins.write({ 'two/a.ts': "export const a: number = '';\n" });
  const { output, changes, written } = await twins.agrees('at first', command, { tidy });
  t.match(output, /TS2322/);
  const digest = (name) => createHash('sha256').update(changes[name]).digest('hex');
  const names = ['one/info/a', 'two/info/a'];
  t.strictSame(written, new Map(names.map((name) => [twins.warm.repo.path(name), digest(name)])));
  twins.write({ 'one/a.ts': 'export const a = 2;\n' });
  const again = await twins.agrees('over earlier results', command, { tidy });
  t.equal(again.replaced.get(twins.warm.repo.path(names[0])), digest(names[0]));
});

t.test('vue-tsc follows its own settings and the templates', async (t) => {
  const config = (vueCompilerOptions) => ({
    'tsconfig.json': json({
      compilerOptions: { ...SMALL, module: 'esnext', moduleResolution: 'bundler', noEmit: true },
      vueCompilerOptions,
    }),
  });
  const child = (type) => `<script setup lang="ts">defineProps<{ size: ${type} }>();</script>\n`;
  const twins = new Twins(t, await nodeTools(COMPILER_INSTALLS.five), {
    ...config({}),
    'Child.vue': child('number'),
    'Parent.vue': `<script setup lang="ts">import Child from './Child.vue';</script>
      <template><Child :size="1" other="" /></template>\n`,
    'Page.htm': '<script setup lang="ts">const a: string = 1;</script>\n',
  });
  await twins.warmUp('vue-tsc');
  twins.write({ 'Child.vue': child('string') });
  t.match((await twins.agrees('a prop changes', 'vue-tsc --pretty')).output, /Parent.vue/);
  twins.write({ 'Child.vue': child('number'), ...config({ strictTemplates: true }) });
  t.match((await twins.agrees('stricter', 'vue-tsc --pretty')).output, /other/);
  twins.write(config({ extensions: ['.vue', '.htm'] }));
  t.match((await twins.agrees('another extension', 'vue-tsc')).output, /Page.htm/);
  twins.write(config({ plugins: ['missing-plugin'] }));
  await twins.warm.declines('a warning', 'vue-tsc', /it warns: .*plugin/i);
});

t.test('an upgraded compiler is used at once', async (t) => {
  const project = new Project(t, {
    'tsconfig.json': json({ compilerOptions: SMALL }),
    'a.ts': 'b;',
  });
  project.install(await nodeTools(COMPILER_INSTALLS.six), 'typescript');
  await project.warm('tsc --noEmit');
  project.edit('node_modules/typescript/lib/_tsc.js', (text) =>
    text.replace(`"Cannot find name '{0}'."`, `"Upgraded '{0}'."`),
  );
  await project.agrees('after an edit', 'tsc --noEmit', { served: 'new', shows: /Upgraded/ });
});

t.test('what runs cold says why', async (t) => {
  const project = new Project(t, {
    'tsconfig.json': json({ compilerOptions: { ...SMALL, extendedDiagnostics: true } }),
    'a.ts': '',
  }).install(await nodeTools(COMPILER_INSTALLS.six));
  await project.declines('watching', 'tsc -W', /-W never ends/);
  await project.declines('another language', 'tsc --locale de', /language/);
  await project.declines('a file of flags', 'tsc @flags', /put its flags in the command/);
  await project.declines('times', 'tsc', /"extendedDiagnostics".*turn it off/);
  project.write({ 'tsconfig.json': json({ compilerOptions: SMALL }) });
  t.match(await project.run('tsc --noEmit'), { ran: true, exitCode: 0 }, 'until it is turned off');
  const native = path.join(ROOT, 'node_modules/@typescript/native/bin/tsc');
  await project.declines('TypeScript 7', [native, '--noEmit'], /TypeScript 7\S+ is a native/);
});

t.test('a check that may write a tracked .tsbuildinfo is not taken to only read', async (t) => {
  const project = new Project(t, { 'app/a.ts': '', 'app/a.tsbuildinfo': '{}' });
  project.install(await nodeTools(COMPILER_INSTALLS.five));
  const { repo } = project;
  const effects = (cwd = repo.path('app')) =>
    ['tsc --noEmit --incremental', 'vue-tsc -b --noEmit', 'tsc -b'].map((line) =>
      effectOf({ ...project.context(), cwd }, line.split(' ')),
    );
  repo.git('add', 'app/a.ts');
  t.strictSame(effects(), ['reads', 'reads', 'unknown'], 'while it is not tracked');
  repo.git('add', 'app/a.tsbuildinfo');
  const unknown = ['unknown', 'unknown', 'unknown'];
  for (const format of ['--index-version=2', '--index-version=4', '--split-index']) {
    repo.git('update-index', format);
    t.strictSame(effects(), unknown, format);
  }
  repo.git('commit', '-m', 'Track the cache');
  repo.git('worktree', 'add', '../linked');
  t.strictSame(effects(repo.path('../linked/app')), unknown, 'in a linked worktree');
});
