// Each workload gives every tool the fastest config that it has for the same checks.
import { localHooks } from '../support/sandbox.js';

export const WEB_TOOLS = [
  'eslint@10.17.0',
  '@eslint/js@10.0.1',
  'prettier@3.10.3',
  'lint-staged@16.4.0',
];
export const PYTHON_TOOLS = ['black==26.12.0', 'isort==9.0.2', 'flake8==7.5.0'];

const json = (name, value) => ({ [name]: `${JSON.stringify(value, null, 2)}\n` });
const preCommit = (repo) => json('.pre-commit-config.yaml', { repos: [repo] });
const lefthook = (jobs, options) => json('lefthook.json', { 'pre-commit': { ...options, jobs } });

const HYGIENE = {
  'trailing-whitespace': { entry: 'trailing-whitespace-fixer', types: ['text'] },
  'end-of-file-fixer': { types: ['text'] },
  'check-yaml': { types: ['yaml'] },
  'check-json': { types: ['json'] },
  'check-merge-conflict': { types: ['text'] },
  'check-added-large-files': {},
  'detect-private-key': { types: ['text'] },
  'mixed-line-ending': { types: ['text'] },
};
const ids = Object.keys(HYGIENE).map((id) => ({ id }));

const hygiene = {
  // Over fewer, the median of a figure this small moves by a tenth.
  rounds: 41,
  tracked: 2000,
  staged: ['txt', 'txt', 'txt', 'md', 'md', 'md', 'yaml', 'yaml', 'json', 'json'],
  bad: { 'src/bad.json': '{,}\n' },
  configs: {
    hookd: preCommit({
      repo: 'https://github.com/pre-commit/pre-commit-hooks',
      rev: 'v6.0.0',
      hooks: ids,
    }),
    prek: preCommit({ repo: 'builtin', hooks: ids }),
    'pre-commit': localHooks(
      Object.entries(HYGIENE).map(([id, hook]) => ({ id, entry: id, ...hook })),
    ),
  },
};

const ten = Array.from({ length: 10 }, (_, n) => `noop${n}`);
// The eleventh step matches only the bad file, which shows that the tool is at work.
const noopHooks = localHooks([
  ...ten.map((id) => ({ id, entry: 'true' })),
  { id: 'refuse', entry: 'false', files: 'bad' },
]);

const noopLefthook = lefthook([
  ...ten.map((name) => ({ name, run: 'true' })),
  { run: 'false {staged_files}', glob: '*bad*' },
]);

const webCommands = {
  prettier: 'node_modules/.bin/prettier --check',
  eslint: 'node_modules/.bin/eslint',
};
const webHooks = (fields) =>
  localHooks(
    Object.entries(webCommands).map(([id, entry]) => ({
      id,
      entry,
      files: '^src/.*js$',
      require_serial: true,
      ...fields,
    })),
  );
const webLefthook = lefthook(
  Object.entries(webCommands).map(([name, run]) => ({
    name,
    run: `${run} {staged_files}`,
    glob: 'src/*.js',
  })),
  { parallel: true },
);
// Tasks under different patterns run together.
const webLintStaged = json('.lintstagedrc.json', {
  'src/*.js': webCommands.prettier,
  'src/**/*.js': webCommands.eslint,
});

const pythonHooks = localHooks(
  PYTHON_TOOLS.map((pin) => {
    const [id] = pin.split('==');
    return {
      id,
      entry: id,
      language: 'python',
      additional_dependencies: [pin],
      types: ['python'],
      require_serial: true,
    };
  }),
);

/** `lead` is a floor: how many times less than the fastest peer with that config hookd must add to a commit. */
export const WORKLOADS = {
  hygiene: { ...hygiene, lead: 1.3 },
  partial: { ...hygiene, lead: 1.8, partlyStaged: 3 },
  large: { ...hygiene, lead: 1.5, tracked: 20_000 },
  noop: {
    ...hygiene,
    lead: 1,
    configs: {
      hookd: noopHooks,
      'hookd, lefthook config': noopLefthook,
      prek: noopHooks,
      'pre-commit': noopHooks,
      lefthook: noopLefthook,
    },
  },
  web: {
    lead: 4,
    tracked: 2000,
    staged: Array(5).fill('js'),
    bad: { 'src/bad.js': 'export const x = missing;\n' },
    node: true,
    files: {
      'package.json': '{ "private": true, "type": "module" }\n',
      'eslint.config.js':
        'import js from "@eslint/js";\n\nexport default [js.configs.recommended];\n',
      '.prettierrc': '{}\n',
    },
    configs: {
      hookd: webHooks(),
      'hookd, lefthook config': webLefthook,
      'hookd, lint-staged config': webLintStaged,
      prek: webHooks({ priority: 0 }),
      'pre-commit': webHooks(),
      lefthook: webLefthook,
      'lint-staged': webLintStaged,
    },
  },
  python: {
    lead: 3,
    tracked: 2000,
    staged: Array(5).fill('py'),
    bad: { 'src/bad.py': 'print(missing)\n' },
    python: true,
    configs: {
      hookd: pythonHooks,
      prek: pythonHooks,
      'pre-commit': pythonHooks,
      lefthook: lefthook(
        ['black', 'isort', 'flake8'].map((name) => ({
          name,
          run: `${name} {staged_files}`,
          glob: '*.py',
        })),
      ),
    },
  },
};
