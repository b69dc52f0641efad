import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { validateFile } from '../../dist/daemon/config/load.js';
import { validateManifest } from '../../dist/daemon/config/pre-commit/manifest.js';
import { Sandbox } from '../support/sandbox.js';
import { CORPUS, needsCorpus } from '../support/tools.js';
import { CONFIG, manifestOf, planOf } from './support.js';

const sandbox = new Sandbox(t);
const hooks = sandbox.repo(manifestOf({ id: 'remote', language: 'python' }), { name: 'hooks' });
hooks.git('tag', '1.10');

const YAML = `repos:
  - repo: ../hooks
    rev: "1.10"
    hooks:
      - id: remote
        name: Prüfung 検査
        language_version: "3.10"
        always_run: true
        pass_filenames: false
        args: ["010", "no"]
        exclude: |
          (?x)^(
            docs/
          )
`;
const TOML = `[[repos]]
repo = "../hooks"
rev = "1.10"
[[repos.hooks]]
id = "remote"
name = "Prüfung 検査"
language_version = "3.10"
always_run = true
pass_filenames = false
args = ["010", "no"]
exclude = """
(?x)^(
  docs/
)
"""
`;

const utf16 = (text) => Buffer.from(text, 'utf16le');
const SAVINGS = {
  clean: (text) => text,
  'a byte-order mark': (text) => `\uFEFF${text}`,
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  'UTF-16 from Notepad': (text) => utf16(`\uFEFF${text.replaceAll('\n', '\r\n')}`),
  'UTF-16BE': (text) => utf16(`\uFEFF${text}`).swap16(),
  'comments and blank lines': (text) =>
    `# ours\n\n${text.replace(/(true|false)\n/g, '$1 # so\n\n')}`,
  'unquoted versions': (text) => text.replace(/"(\d\.10)"/g, '$1'),
};
const YAML_SAVINGS = {
  'yes and no': (text) => text.replace('true', 'Yes').replace('false', 'off'),
  'unquoted arguments': (text) => text.replace('["010", "no"]', '[010, no]'),
  'document markers': (text) => `---\n${text}...\n`,
  'a merge key': (text) =>
    `x-a: &a {always_run: true, name: no}\n${text.replace('always_run: true', '<<: *a')}`,
};

const repo = sandbox.repo();
for (const [name, text, savings] of [
  ['.pre-commit-config.yml', YAML, { clean: SAVINGS.clean }],
  [CONFIG, YAML, { ...SAVINGS, ...YAML_SAVINGS }],
  ['prek.toml', TOML, SAVINGS],
]) {
  t.test(name, async (t) => {
    for (const [how, save] of Object.entries(savings)) {
      const { config, steps } = await planOf(repo.write({ [name]: save(text) }));
      const [{ name: title, alwaysRun, action, filter }] = steps;
      const { version, source } = action.environment;
      const exclude = filter.rules[0].exclude[0].regex;
      t.strictSame(
        [
          config.path,
          config.warnings,
          title,
          alwaysRun,
          action.passFiles,
          action.args,
          version,
          source.rev,
        ],
        [name, [], 'Prüfung 検査', true, false, ['010', 'no'], '3.10', '1.10'],
        how,
      );
      t.same([exclude.test('docs/a'), exclude.test('src/a')], [true, false]);
    }
  });
}

t.test('every public config and manifest loads', needsCorpus, async (t) => {
  for (const folder of ['pre-commit', 'prek', 'manifest']) {
    for (const name of fs.readdirSync(path.join(CORPUS, folder))) {
      const file = path.join(CORPUS, folder, name);
      const loading =
        folder === 'manifest' ? validateManifest(file, name) : validateFile(repo.context(), file);
      await t.resolves(loading, name);
    }
  }
});
