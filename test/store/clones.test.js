import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { cloneAt, existingClone, listClones } from '../../dist/daemon/store/clones.js';
import { Sandbox } from '../support/sandbox.js';
import { failure } from '../support/stand-ins.js';

const sandbox = new Sandbox(t);
const project = sandbox.repo({ 'a.txt': 'a\n' });
const hooks = sandbox.repo({ version: 'one\n' }, { name: 'hooks' });
hooks.git('tag', '-am', 'one', 'v1');
const first = hooks.git('rev-parse', 'HEAD').trim();
hooks.stage({ version: 'two\n' }).commit();
hooks.git('branch', 'side');

const read = (folder, name) => fs.readFileSync(path.join(folder, name), 'utf8');
const withEnv = (env) => project.context({ env: { ...sandbox.env, ...env } });
const stored = () => fs.readdirSync(path.join(sandbox.env.HOOKD_HOME, 'cache/clones'));

t.test('every kind of rev', async (t) => {
  const revs = {
    v1: 'one',
    [first]: 'one',
    [first.slice(0, 9)]: 'one',
    side: 'two',
    'side~1': 'one',
  };
  for (const [rev, content] of Object.entries(revs)) {
    const folder = await cloneAt(project.context(), { url: hooks.dir, rev });
    t.equal(read(folder, 'version'), `${content}\n`, rev);
  }
  const shallow = existingClone(project.context(), { url: hooks.dir, rev: 'side' });
  t.ok(fs.existsSync(path.join(shallow, '.git/shallow')), 'shallow where the server allows');
});

t.test('a clone is announced once, and then needs no git', async (t) => {
  const source = { url: `file://${hooks.dir}`, rev: 'v1' };
  const context = project.context();
  const folders = await Promise.all([cloneAt(context, source), cloneAt(context, source)]);
  t.same(context.notices, [{ level: 'info', message: `Cloning ${source.url} at v1.` }]);
  t.same(folders, Array(2).fill(await cloneAt(withEnv({ PATH: '/nonexistent' }), source)));
  t.match(
    listClones(context)
      .map(({ data }) => `${data.url} ${data.rev}`)
      .join(),
    `${source.url} v1`,
  );
});

t.test('the same relative path names different repositories from different projects', async (t) => {
  const other = sandbox.repo({ a: '' }, { name: 'deep/project' });
  sandbox.repo({ version: 'other\n' }, { name: 'deep/hooks' });
  const source = { url: '../hooks', rev: 'main' };
  t.equal(read(await cloneAt(project.context(), source), 'version'), 'two\n');
  t.equal(read(await cloneAt(other.context(), source), 'version'), 'other\n');
});

t.test('settings given with -c are kept: insteadOf, and submodules', async (t) => {
  const outer = sandbox.repo({ a: '' }, { name: 'outer' });
  outer.git('-c', 'protocol.file.allow=always', 'submodule', 'add', '-q', '../hooks', 'inner');
  outer.git('-C', 'inner', 'checkout', '-q', first);
  outer.commit('-a');
  const settings = `'url.file://${sandbox.dir}/.insteadOf=short:' 'protocol.file.allow=always'`;
  const context = withEnv({ GIT_CONFIG_PARAMETERS: settings });
  t.equal(
    read(await cloneAt(context, { url: 'short:outer', rev: 'main' }), 'inner/version'),
    'one\n',
  );
});

t.test('a SHA-256 hook repository', async (t) => {
  const { dir } = sandbox.repo(
    { version: 'x' },
    { name: 'sha256', init: ['--object-format=sha256'] },
  );
  t.equal(read(await cloneAt(project.context(), { url: dir, rev: 'main' }), 'version'), 'x');
});

t.test("the user's repository, hooks, templates and line endings are not involved", async (t) => {
  const hook = `#!/bin/sh\ntouch ${sandbox.dir}/fired\n`;
  const own = sandbox.folder('own').write({
    'hooks/post-checkout': hook,
    'hooks/reference-transaction': hook,
    config: `[core]\nhooksPath = ${sandbox.dir}/own/hooks\nautocrlf = true\n[init]\ntemplateDir = ${sandbox.dir}/own\n`,
  });
  const index = project.read('.git/index', 'hex');
  const context = withEnv({
    GIT_CONFIG_GLOBAL: own.path('config'),
    GIT_DIR: project.path('.git'),
    GIT_INDEX_FILE: project.path('.git/index'),
    GIT_WORK_TREE: project.dir,
  });
  for (const rev of ['refs/tags/v1', first.slice(0, 10)]) {
    const folder = await cloneAt(context, { url: hooks.dir, rev });
    t.equal(read(folder, 'version'), 'one\n');
    t.notOk(fs.existsSync(path.join(folder, '.git/hooks')));
  }
  t.notOk(fs.existsSync(`${sandbox.dir}/fired`));
  t.equal(project.read('.git/index', 'hex'), index);
  t.equal(project.git('remote'), '');
});

t.test('what cannot be cloned is named, and leaves nothing', async (t) => {
  const before = stored();
  const option = `--upload-pack=touch ${sandbox.dir}/ran`;
  for (const rev of ['v9', option, 'v1:refs/heads/x', '+v1', 'refs/*']) {
    const error = await failure(cloneAt(project.context(), { url: hooks.dir, rev }));
    t.equal(error.message, `${hooks.dir} has no tag, branch or commit named \`${rev}\`.`);
    t.match(error.remedy, 'Correct `rev`');
  }
  for (const url of ['../absent', option]) {
    const error = await failure(cloneAt(project.context(), { url, rev: 'v1' }));
    t.match(error.message, /^Could not clone .*\nfatal: /);
    t.match(error.remedy, '`repo` address');
  }
  t.notOk(fs.existsSync(`${sandbox.dir}/ran`));
  t.same(stored(), before);
});

t.test('a password in the address is neither shown nor listed', async (t) => {
  const base = 'https://me:secret@localhost/';
  const context = withEnv({ GIT_CONFIG_PARAMETERS: `'url.${sandbox.dir}/.insteadOf=${base}'` });
  await cloneAt(context, { url: `${base}hooks`, rev: 'v1' });
  const error = await failure(cloneAt(context, { url: `${base}hooks`, rev: 'v9' }));
  const shown = JSON.stringify([context.notices, error.message, listClones(context)]);
  t.match(shown, 'https://localhost/hooks');
  t.notMatch(shown, 'secret');
});
