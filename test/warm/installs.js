// The real tools that warm runs are compared with. All of these versions run on Node 20.
export const NODE_INSTALLS = {
  current: [
    'eslint@10.17.0',
    'prettier@3.10.3',
    'stylelint@17.16.0',
    'markdownlint-cli@0.48.0',
    '@commitlint/cli@20.5.3',
  ],
  previous: ['eslint@9.39.5', 'eslint-plugin-import@2.32.0', 'stylelint@16.26.1'],
  oldest: ['eslint@8.57.1', 'prettier@2.8.8'],
  typed: [
    'eslint@9.39.5',
    'typescript@5.9.3',
    'typescript-eslint@8.77.0',
    'eslint-plugin-import@2.32.0',
    'eslint-plugin-import-x@4.20.3',
    'eslint-import-resolver-typescript@4.4.6',
    'eslint-plugin-prettier@5.5.7',
    'prettier@3.10.3',
    'jiti@2.7.0',
    'commitlint@20.5.3',
  ],
  text: ['markdownlint-cli2@0.22.1', 'cspell@9.8.0'],
  managers: ['yarn@1.22.22', 'pnpm@10.34.10'],
};

export const PYTHON_INSTALL = [
  'black==26.12.0',
  'isort==9.0.2',
  'flake8==7.5.0',
  'codespell==2.4.3',
  'yamllint==1.38.0',
  'pyupgrade==3.22.0',
  'pre-commit-hooks==6.0.0',
];

export const OTHER_PYTHON_INSTALL = ['mypy==2.3.0', 'pydocstyle==6.3.0'];
export const POETRY_INSTALL = ['poetry==2.2.1'];

export const COMPILER_INSTALLS = {
  six: ['typescript@6.0.3'],
  five: ['typescript@5.9.3', 'vue-tsc@3.4.4', 'vue@3.5.22'],
  oldest: ['typescript@5.0.4'],
  vue2: ['typescript@5.5.4', 'vue-tsc@2.0.29', 'vue@3.4.38'],
};
