import t from 'tap';
import { agreesThroughChanges } from './node-tools.js';

const stylelint = {
  package: 'stylelint',
  command: 'stylelint src/a.css',
  stdin: 'stylelint --stdin-filename src/b.css',
  fix: 'stylelint --fix src/a.css',
  files: { 'src/a.css': 'a { top: 0px; }\n' },
  clean: { 'src/a.css': 'a { top: 0; }\n' },
  configFor: (on) => `{ rules: { 'length-zero-no-unit': ${on} } }`,
  settings: [true, null],
  complaint: /length-zero-no-unit/,
  nearer: { 'src/.stylelintrc.json': '{ "rules": { "block-no-empty": true } }\n' },
  upgrade: { file: 'lib/formatters/stringFormatter.mjs', from: 'problem', to: 'trouble' },
};

t.test('stylelint 17', (t) =>
  agreesThroughChanges(t, { ...stylelint, install: 'current', config: 'stylelint.config.mjs' }),
);

t.test('stylelint 16', (t) =>
  agreesThroughChanges(t, { ...stylelint, install: 'previous', config: 'stylelint.config.cjs' }),
);

t.test('markdownlint', (t) =>
  agreesThroughChanges(t, {
    install: 'current',
    package: 'markdownlint-cli',
    command: 'markdownlint --config rules.cjs a.md',
    stdin: 'markdownlint --stdin',
    fix: 'markdownlint --fix --config rules.cjs a.md',
    files: { 'a.md': '# Title\n\nText \n' },
    clean: { 'a.md': '# Title\n' },
    config: 'rules.cjs',
    configFor: (on) => `{ MD009: ${on} }`,
    settings: [true, false],
    complaint: /MD009/,
    // The config named by a flag has the last word, so only this can overrule it.
    nearer: { '.markdownlintignore': 'a.md\n' },
    upgrade: { file: 'markdownlint.js', from: '${columnText}', to: ' upgraded' },
  }),
);

t.test('commitlint', (t) =>
  agreesThroughChanges(t, {
    install: 'current',
    package: '@commitlint/cli',
    command: 'commitlint --edit message',
    files: { message: 'Add a thing\n' },
    clean: { message: 'feat: add a thing\n' },
    config: 'commitlint.config.mjs',
    configFor: (level) => `{ rules: { 'type-empty': [${level}, 'never'] } }`,
    settings: [2, 0],
    complaint: /type may not be empty/,
    nearer: { '.commitlintrc.json': '{ "rules": { "type-empty": [0] } }\n' },
    upgrade: { file: 'lib/cli.js', from: 'loaded.helpUrl', to: "'upgraded'" },
  }),
);
