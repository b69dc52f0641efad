import fs from 'node:fs';
import t from 'tap';
import { committed } from '../support/side-by-side.js';
import { besideLefthook, config, preCommit } from './peer.js';

const both = besideLefthook(t);
let edits = 0;
const commitEdit = (repo, env) => committed(repo.stage({ a: `${++edits}\n` }), env).join('');
const says = (word, name) => config({ 'pre-commit': { jobs: [{ run: `rec ${word}` }] } }, name);

t.test('extends and the local file, in every syntax', async (t) => {
  const files = {
    '.config/lefthook.yaml': `
extends: [shared/*.toml, shared/last.jsonc, 'none/*.yml']
common: &common {glob: a}
pre-commit:
  setup: [{run: rec main-setup}]
  jobs:
    - {name: wrapped, run: rec inner, <<: *common}
    - {name: set, group: {jobs: [{name: kept, run: rec kept}, {name: dropped, run: rec no}]}}
  commands:
    one: {run: rec one}
    two: {run: rec no}
`,
    'shared/a.toml':
      'extends = ["deep.json"]\n[[pre-commit.jobs]]\nname = "toml"\nrun = "rec no"\n',
    ...config({ 'pre-commit': { jobs: [{ name: 'toml', run: 'rec deep' }] } }, 'deep.json'),
    'shared/last.jsonc':
      '// A comment.\n{"pre-commit": {"commands": {"two": {"run": "rec two"}}}}\n',
    '.lefthook-local.yml': `
extends: [mine.yml]
pre-commit:
  setup: [{run: rec local-setup}]
  jobs:
    - {name: wrapped, run: 'rec outer {cmd}'}
    - {name: set, group: {jobs: [{name: dropped, skip: true}, {run: rec added}]}}
  commands:
    one: {run: '{cmd} more'}
`,
    ...says('mine', 'mine.yml'),
  };
  const expected =
    'passed[local-setup][main-setup][outer][rec][inner][kept][added][deep][mine][one][more][two]';
  both.agree(t, files, (repo) => commitEdit(repo), expected);
});

t.test('which file is read', async (t) => {
  const files = {
    ...says('yml', '.lefthook.yml'),
    ...says('json', 'lefthook.json'),
    ...says('other', 'other.yml'),
  };
  const play = (repo) => {
    const logs = [commitEdit(repo), commitEdit(repo, { LEFTHOOK_CONFIG: 'other.yml' })];
    logs.push(commitEdit(repo.write(says('local', 'lefthook-local.json'))));
    for (const name of ['.lefthook.yml', 'lefthook.json']) fs.rmSync(repo.path(name));
    return [...logs, commitEdit(repo)];
  };
  both.agree(t, files, play, [
    'passed[yml]',
    'passed[other]',
    'passed[yml][local]',
    'passed[local]',
  ]);
});

t.test('remotes', async (t) => {
  const remote = both.repo({
    ...config({ extends: ['more.yml'], 'pre-commit': { scripts: { s: {} } } }, 'hooks/main.yml'),
    ...says('more', 'hooks/more.yml'),
    ...says('default'),
    '.lefthook/pre-commit/s': 'rec script\n',
  });
  remote.git('tag', '-am', 'v1', 'v1');
  const git_url = `file://${remote.dir}`;
  const remotes = [{ git_url, ref: 'v1', configs: ['hooks/main.yml'] }];
  const files = preCommit([{ run: 'rec own' }], {}, { remotes });
  both.agree(t, files, (repo) => commitEdit(repo), 'passed[own][more][script]');

  const withLocal = { ...files, ...config({ remotes: [{ git_url }] }, 'lefthook-local.yml') };
  both.agree(t, withLocal, (repo) => commitEdit(repo), 'passed[own][default]');

  t.test('under hookd, a branch is fetched again only when that is asked for', async (t) => {
    const using = (fields) => both.repo(config({ remotes: [{ git_url, ...fields }] })).install();
    const repos = [
      {},
      { refetch_frequency: '24h' },
      { refetch: true },
      { refetch_frequency: '1ms' },
    ].map(using);
    remote.stage(says('moved')).git('commit', '-qm', 'moved');
    t.strictSame(
      repos.map((repo) => commitEdit(repo)),
      ['passed[default]', 'passed[default]', 'passed[moved]', 'passed[moved]'],
    );
    t.equal(commitEdit(using({})), 'passed[moved]', 'a new repository starts from the tip');

    fs.renameSync(remote.dir, `${remote.dir}-gone`);
    t.match(repos[2].stage({ a: '' }).commit(), { code: 0, output: /fetched earlier/ });
    t.strictSame(repos[2].log(), ['[moved]']);
    const unreachable = both.repo(config({ remotes })).hookd('install');
    t.match(unreachable, {
      code: 1,
      output: /lefthook.yml:4: remotes\[0\].git_url: Could not reach/,
    });
  });
});

t.test('under hookd, LEFTHOOK=0 gets past a broken config', async (t) => {
  const repo = both.repo(says('x')).install().write({ 'lefthook.yml': 'pre-commit: [' });
  t.equal(commitEdit(repo), 'refused');
  t.equal(commitEdit(repo, { LEFTHOOK: '0' }), 'passed');
  t.equal(commitEdit(repo), 'refused');
});
