import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { Hook, LefthookConfig } from '../../dist/api-schema/config/lefthook.js';
import { validateFile } from '../../dist/daemon/config/load.js';
import { Sandbox } from '../support/sandbox.js';
import { CORPUS, needsCorpus } from '../support/tools.js';
import { SCHEMA } from './peer.js';

const sandbox = new Sandbox(t);
let count = 0;

/** The warnings of a config, or its error. */
function load(text, name = 'lefthook.yml', others = {}) {
  const folder = sandbox.folder(`case-${++count}`).write({ [name]: text, ...others });
  return validateFile(folder.context(), name).then(
    ({ format, warnings }) => (format === 'lefthook' ? warnings.join('\n') : `read as ${format}`),
    (error) => `error: ${error.message}`,
  );
}

t.test("every key of lefthook's own schema is declared", async (t) => {
  const { properties, $defs } = JSON.parse(fs.readFileSync(SCHEMA, 'utf8'));
  const { jobs, commands, scripts, setup } = Hook.properties;
  const entryOf = (record) => Object.values(record.patternProperties)[0];
  const ours = {
    Hook,
    Job: jobs.items,
    Group: jobs.items.properties.group,
    Command: entryOf(commands),
    Script: entryOf(scripts),
    SetupInstruction: setup.items,
    Remote: LefthookConfig.properties.remotes.items,
  };
  for (const [name, schema] of Object.entries(ours)) {
    t.strictSame(
      Object.keys(schema.properties).sort(),
      Object.keys($defs[name].properties).sort(),
      name,
    );
  }
  const settings = Object.keys(properties).filter(
    (key) => key !== '$schema' && !properties[key].$ref?.endsWith('Hook'),
  );
  t.strictSame(
    settings.filter((key) => !(key in LefthookConfig.properties)),
    [],
  );
});

t.test('what is wrong or idle is named', async (t) => {
  const job = (fields) => `pre-commit:\n  jobs:\n    - {run: x, ${fields}}\n`;
  const cases = [
    [job('globs: a'), /^lefthook.yml:3: pre-commit.jobs\[0\].globs: unknown key.*`glob`/],
    [job('glob: "[a"'), /^error: lefthook.yml:3: pre-commit.jobs\[0\].glob: /],
    [job('timeout: 30'), /^error: .*timeout: expected a duration/],
    [job('skip: [marge]'), /skip\[0\]: never met/],
    [job('skip: yes'), /skip: never met.*write true or false/],
    [job('only: {ref: main}'), /only: never met/],
    [job('root: ./web'), /root: only paths that start with `.\/web`.*`web\/`/],
    [job('file_types: txt'), /file_types: `txt` is not a type.*`text`/],
    [job('file_types: audio/flac'), /^error: .*`audio\/flac` is not a known MIME type/],
    [job('script: y'), /exactly one of `run`, `script` and `group`/],
    [job('stage_fixed: maybe'), /^error: .*stage_fixed: expected true or false/],
    ['pre-commit: {parallel: "true", piped: 1}', /piped: `parallel` and `piped`/],
    ['pre-commit: {jobs: [{group: {root: a, jobs: [{run: x}]}}]}', /group.root: ignored/],
    ['pre-comit: {jobs: [{run: x}]}', /git never fires this hook.*`pre-commit`/],
    ['templats: {a: b}', /templats: unknown key.*`templates`/],
    ['min_version: 2.10.0', /min_version: hookd behaves as lefthook 2.2.4/],
    ['ai: {claude: {Stop: lint}}', /ai: no effect/],
    ['extends: a.yml', /extends: ignored/],
    ['extends: [a.yml]', /^error: lefthook.yml:1: extends\[0\]: a.yml does not exist/],
    ['extends: [lefthook.yml]', /^error: .*extended a second time/],
    ['- a', /^error: .*expected a map/],
  ];
  for (const [text, expected] of cases) t.match(await load(text), expected, text);
});

t.test('what is right draws no comment', async (t) => {
  const texts = [
    '',
    'min_version: 1.10\npre-commit:\n',
    'shared: &shared\n  glob: a\nlint: {commands: {__proto__: {<<: *shared, run: x}}}',
    'remotes: [{git_url: ../nowhere}]',
  ];
  for (const text of texts) t.equal(await load(text), '', text);
  const main = { 'lefthook.yml': 'lint: {commands: {a: {run: x}}}' };
  t.equal(await load('lint: {commands: {a: {skip: true}}}', 'lefthook-local.yml', main), '');
});

t.test('the corpus loads', needsCorpus, async (t) => {
  const expected = {
    'bjw-s-labs__container-images.toml': /^error: .*lefthook.common.toml does not exist/,
    'boozt-platform__lefthook.yaml': /^error: .*hooks\/commitlint\/.lefthook.yaml does not exist/,
  };
  const folder = path.join(CORPUS, 'lefthook');
  for (const name of fs.readdirSync(folder)) {
    const said = await load(
      fs.readFileSync(path.join(folder, name)),
      `lefthook${path.extname(name)}`,
    );
    t.match(said, expected[name] ?? /^(.*: no effect: .*\n?)*$/, name);
  }
});
