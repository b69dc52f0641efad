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
