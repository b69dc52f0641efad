import fs from 'node:fs';
import t from 'tap';
import { enterRepository } from '../../dist/daemon/git/repository.js';
import { trackedBelowRoot } from '../../dist/daemon/git/tracked-names.js';
import { localHooks, Sandbox } from '../support/sandbox.js';
import { CONFIG, orderOf, planOf, refusal } from './support.js';

const sandbox = new Sandbox(t);
const config = localHooks([{ id: 'x', entry: 'echo' }])[CONFIG];
const projects = (...dirs) => Object.fromEntries(dirs.map((dir) => [`${dir}/${CONFIG}`, config]));
const found = async (repo, options) => (await planOf(repo, options)).steps.map((s) => s.project);

t.test('deepest first, and siblings together', async (t) => {
  const repo = sandbox.repo(projects('.', 'a', 'a/deep', 'b'), { name: 'order' });
  const { steps, policy } = await planOf(repo);
  t.same(orderOf(steps), ['a/deep:x<', 'a:x<a/deep:x', 'b:x<a/deep:x', 'x<a:x,b:x']);
  t.ok(policy.mustBeStaged.includes(`b/${CONFIG}`));
  t.same(await found(repo, { path: CONFIG }), [''], 'a named config has no workspace');
  repo.write({ [`b/${CONFIG}`]: 'a test fixture' });
  t.match(await refusal(planOf(repo)), /^b\/.*yaml:1: .* list b\/ in .prekignore/);
  t.same(await found(repo.write({ '.prekignore': '*/\n' })), ['']);
});

t.test('projects come and go', async (t) => {
  const repo = sandbox.repo(projects('.', '.hidden/a', '{{cookiecutter.x}}'), { name: 'live' });
  t.same(await found(repo), ['']);
  repo.stage(projects('new', 'vendor/a', 'vendor/b'));
  t.same(await found(repo), ['vendor/a', 'vendor/b', 'new', '']);
  repo.write({ '.prekignore': 'vendor/*\n!vendor/b\n' });
  t.same(await found(repo), ['vendor/b', 'new', '']);
  repo.write({ 'vendor/.prekignore': 'b/\n' });
  fs.rmSync(repo.path('new'), { recursive: true });
  t.same(await found(repo), ['']);
});

t.test('the index is read as git reads it', async (t) => {
  const long = Array(30).fill('d'.repeat(200)).join('/');
  const names = ['prek.toml', 'a/prek.toml', 'a/not-prek.toml', 'ü b/c/prek.toml', 'z/prek.toml'];
  for (const format of ['sha1', 'sha256']) {
    const files = Object.fromEntries(names.map((name) => [name, '']));
    const repo = sandbox.repo(files, { name: format, init: [`--object-format=${format}`] });
    const blob = repo.git('rev-parse', 'HEAD:prek.toml').trim();
    for (const name of ['prek.toml', 'x']) {
      repo.git('update-index', '--add', '--cacheinfo', `100644,${blob},${long}/${name}`);
    }
    repo.write({ 'm/prek.toml': '' }).git('add', '-N', 'm');
    const context = await enterRepository(repo.context());
    for (const flag of ['--index-version=3', '--index-version=4', '--split-index']) {
      repo.git('update-index', flag);
      repo.stage({ [`${flag.slice(2)}/prek.toml`]: '' });
      const expected = repo.git('ls-files', '-z', '*/prek.toml').split('\0').slice(0, -1).sort();
      t.same(await trackedBelowRoot(context, ['prek.toml']), expected, `${format} ${flag}`);
    }
  }
});

t.test('a warm daemon runs a new project in the commit that adds it', async (t) => {
  const repo = sandbox.repo(projects('.'), { name: 'warm' }).install();
  t.equal(repo.stage({ 'a.txt': '' }).commit().code, 0);
  const hook = { id: 'no', language: 'fail', entry: 'not here', files: '^b.txt$' };
  repo.stage({ [`sub/${CONFIG}`]: localHooks([hook])[CONFIG], 'sub/b.txt': '' });
  t.match(repo.commit(), { code: 1, output: /not here\n\nb.txt/ });
});

t.test('a root with no config, and runs from inside a project', async (t) => {
  const hooks = (...list) => localHooks(list.map((hook) => ({ entry: 'true', ...hook })))[CONFIG];
  const repo = sandbox.repo(projects('.hidden'), { name: 'rootless' });
  t.equal((await planOf(repo)).config, undefined);
  repo.stage({ ...projects('a', 'a/deep'), 'a/src/f': '', [`ab/${CONFIG}`]: hooks({ id: 'y' }) });
  t.same(await found(repo), ['a/deep', 'a', 'ab']);
  t.match(repo.install().commit(), { code: 0, output: /`a\/deep`[^]*`a`[^]*`ab`/ });

  const ran = (folder, ...args) =>
    JSON.parse(repo.hookd('run', '-C', folder, '--json', ...args).stdout).steps.map(
      ({ project, id }) => `${project}:${id}`,
    );
  t.same(ran('a/src', '-a'), ['a/deep:x', 'a:x']);
  t.same(ran('a', 'y', '-a'), ['ab:y'], 'a hook outside');
  t.same(ran('a', '--files', `../ab/${CONFIG}`), ['a/deep:x', 'a:x', 'ab:y'], 'a file outside');
});

t.test('with a prek.toml, a named hook may be of the manual stage', async (t) => {
  const hook = 'id = "m", name = "m", entry = "false", language = "system", stages = ["manual"]';
  const toml = `[[repos]]\nrepo = "local"\nhooks = [{ ${hook} }]\n`;
  const repo = sandbox.repo({ 'prek.toml': toml }, { name: 'manual' });
  t.match(repo.hookd('run', '-a', '--', 'm'), { code: 1, stdout: /^m\.+Failed/ });
});
