import fs from 'node:fs';
import t from 'tap';
import { validateFile } from '../../dist/daemon/config/load.js';
import { Sandbox } from '../support/sandbox.js';
import { CONFIG, MANIFEST, refusal } from './support.js';

const folder = new Sandbox(t).folder('plain');
const validate = (text, name = CONFIG) =>
  validateFile(folder.write({ [name]: text }).context(), name);

// The given lines start at line 7.
const hook = (...lines) =>
  'repos:\n- repo: local\n  hooks:\n  - id: a\n    name: a\n    language: system\n' +
  lines.map((line) => `    ${line}\n`).join('');
const withEntry = (line) => hook('entry: a', line);

t.test('an error names the file, line, key and fix', async (t) => {
  const cases = [
    ['', /yaml:1: the key `repos` is missing/],
    ['repo:\n- repo: local', /yaml:1: repo: unknown key. Did you mean `repos`/],
    [hook(), /yaml:4: repos\[0\].hooks\[0\]: the key `entry` is missing. \| Add `entry`/],
    [hook('enrty: a'), /yaml:7: .*enrty: unknown key. Did you mean `entry`/],
    [hook('entry:'), /yaml:7: .*entry: expected text, found nothing. \| Give it a value/],
    [hook("entry: echo 'a"), /yaml:7: .*entry: a quote is never closed/],
    [hook('entry: echo a: b'), /yaml:7: not valid YAML.* quote any value/],
    [withEntry('args: --fix'), /yaml:8: .*args: expected a list, found `--fix`. \| Put the items/],
    [withEntry('args: [{a: b}]'), /args\[0\]: expected text, found a map. \| Put it in quotes/],
    [withEntry('always_run: "true"'), /expected true or false.* \| Remove the quotes/],
    [withEntry('pass_filenames: 0'), /true or false or a whole number from 1 up, found `0`/],
    [withEntry('stages: [precommit]'), /stages\[0\]: `precommit` .* Did you mean `pre-commit`/],
    [withEntry('types: [pyhton]'), /not a known file type. Did you mean `python`/],
    [withEntry('files: "*.py"'), /yaml:8: .*files: Invalid regular expression.* For a glob/],
    [withEntry('files: *.py'), /yaml:8: the alias `\*.py` has no anchor.* quotes/],
    [withEntry('files: "\\.py$"'), /yaml:8: not valid YAML.* Use single quotes/],
    [withEntry('files: {glob: "a["}'), /yaml:8: .*files: Invalid glob/],
    [withEntry('priority: first'), /`first` is not declared. \| Add it to `priorities`/],
    [withEntry('additional_dependencies: [x]'), /`language: system` does not take this key/],
    [withEntry('language_version: "3"'), /language_version: `language: system` does not take/],
    [withEntry('minimum_prek_version: 99.0'), /yaml:8: .* prek 99.0 is required.* Upgrade hookd/],
    [withEntry('language: pyton'), /not a known language. Did you mean `python`/],
    ['minimum_pre_commit_version: 4.10\nrepos: 1', /yaml:1: .*pre-commit 4.10 is required/],
    ['repos:\n- repo: x\n  hooks: []', /yaml:2: repos\[0\]: the key `rev` is missing/],
    ['repos:\n- repo: local\n  rev: v1\n  hooks: []', /yaml:3: .*rev: this key is not allowed/],
    ['repos:\n  repo: local', /repos: expected a list, found a map. \| Start each item with `- `/],
    ['repos:\n\t- repo: local', /yaml:2: .* with a tab. \| Indent with spaces/],
    ['fail_fast:\u00a0true\nrepos: []', /yaml:1: this line holds a no-break space/],
    ['```yaml\nrepos: []\n```', /yaml:1: this line is Markdown/],
    ['repos: [{repo: Local, hooks: []}]', /repos\[0\].repo: .* Did you mean `local`/],
    ['repos: []\n---\nrepos: []', /yaml:2: not valid YAML: a second document/],
    ['- repo: local', /under `repos:`. \| Run `hookd migrate-config`/],
    ['repos: [{repo: x, sha: v1, hooks: []}]', /now called `rev`. \| Run `hookd migrate-config`/],
    ['repos: [{repo: builtin, hooks: [{id: check-yml}]}]', /Did you mean `check-yaml`/],
    ['repos: [{repo: meta, hooks: [{id: identity, entry: x}]}]', /entry: a meta hook cannot/],
    ['a: 1\n<<<<<<< HEAD\nb: 1\n=======\nb: 2\n>>>>>>> x\n', /yaml:2: a merge conflict/],
    [Buffer.from('repos: []\n# caf\xe9\n', 'latin1'), /yaml:2: .*UTF-8/],
    ['[[repos]]\nrepo = "local"\nhooks = [\n  { id = 1 },\n]', /toml:4: .*`name`/, 'prek.toml'],
    ['\nrepos = [\nx = 1', /^prek.toml:3: not valid TOML/, 'prek.toml'],
    ['stage_fix: true', /yaml:1: stage_fix: unknown key. Did you mean `stage_fixes`/, 'hookd.yaml'],
    ['overrides:\n  a: {timeout: soon}', /yaml:2: overrides.a.timeout: .*duration/, 'hookd.yaml'],
    ['\nextends: gone.yaml', /yaml:2: extends: gone.yaml does not exist/, 'hookd.yaml'],
    ['extends: hookd.yaml', /extends itself/, 'hookd.yaml'],
    ['- {id: a, name: a, entry: a}', /hooks.yaml:1: \[0\]: the key `language`/, MANIFEST],
  ];
  for (const [text, expected, name] of cases) {
    t.match(await refusal(validate(text, name)), expected, expected.source);
  }
});

t.test('a path that is no config', async (t) => {
  fs.mkdirSync(folder.path('folder.yaml'));
  t.match(await refusal(validateFile(folder.context(), 'folder.yaml')), /is not a file/);
  t.match(await refusal(validateFile(folder.context(), 'gone.yaml')), /does not exist/);
});

t.test('what is doubtful but harmless is a warning', async (t) => {
  const top = 'ci: {skip: [a]}\nx-shared: &x 1\nfailfast: true\ndefault_stages: [commit]\n';
  const remote = '- {repo: "https://me:secret@host/x", rev: main, hooks: [{id: b, files: src/*}]}';
  t.match((await validate(top + withEntry('exlude: x') + remote)).warnings, [
    /yaml:3: failfast: unknown key, ignored. Did you mean `fail_fast`/,
    /yaml:12: .* Did you mean `exclude`/,
    /yaml:4: default_stages: `commit` is now `pre-commit`/,
    /`main` looks like a branch of https:\/\/host\/x,/,
    /a regex, not a glob/,
  ]);
  t.same((await validate('ci: {skip: [a]}\nx-shared: 1\nrepos: []')).warnings, []);
});

t.test('limits', async (t) => {
  t.match(await refusal(validate(`repos: []\n#${'x'.repeat(3 << 20)}`)), /over 2 MiB/);

  const levels = Array.from({ length: 30 }, (_, n) => `x-${n + 1}: &a${n + 1} [*a${n}, *a${n}]\n`);
  const laughs = `repos: []\nx-0: &a0 [ha]\n${levels.join('')}`;
  t.match(await refusal(validate(laughs)), /more than 200000 values/);
  const keys = Array.from({ length: 1000 }, (_, n) => `k${n}: 1`);
  const merges = `x: &a {${keys}}\ny: {<<: [${Array(1000).fill('*a')}]}`;
  t.match(await refusal(validate(merges)), /more than 200000 values/);
  t.match(await refusal(validate('repos: &a [*a]')), /has no anchor before it/);

  for (const depth of [150, 200_000]) {
    const nest = '['.repeat(depth) + ']'.repeat(depth);
    t.match(await refusal(validate(`repos: ${nest}`)), /nested more than 100 deep/);
    t.match(await refusal(validate(`repos = ${nest}`, 'prek.toml')), /nested more than 100 deep/);
    t.match(await refusal(validate(nest, 'config.json')), /nested more than 100 deep/);
  }
});
