import fs from 'node:fs';
import t from 'tap';
import { localHooks, Sandbox } from '../support/sandbox.js';
import { CONFIG, echo, orderOf, planOf, refusal } from './support.js';

const sandbox = new Sandbox(t, { HOOKD_NO_DAEMON: '1' });
const home = sandbox.folder('hookd');
const base = localHooks([echo('a'), echo('b'), echo('c')]);
const repoWith = (t, files) => sandbox.repo(undefined, { name: t.name }).write(files);

t.afterEach(() => fs.rmSync(home.path('hookd.yaml'), { force: true }));

t.test('the user, then what is extended, the repository, and its local file', async (t) => {
  home.write({ 'hookd.yaml': 'timeout: 5\nquiet: yes\noverrides: {elsewhere: {skip: true}}' });
  const repo = repoWith(t, {
    ...base,
    'team/shared.yaml': 'timeout: 1m30s\nstage_fixes: true\noverrides: {a: {warn_only: true}}',
    'hookd.yaml': 'extends: team/shared.yaml\noverrides:\n  b: {timeout: 0, stage_fixes: false}',
    'hookd.local.yaml': 'timeout: 2s\noverrides:\n  a: {warn_only: false}\n  cc: {skip: true}',
  });
  const { steps, policy, config } = await planOf(repo);
  t.strictSame(
    steps.map(({ timeoutMs, onChange, warnOnly }) => [timeoutMs, onChange, warnOnly]),
    [
      [2000, 'stage', false],
      [undefined, 'fail', false],
      [2000, 'stage', false],
    ],
  );
  t.match(policy, { quiet: true, hideUnstaged: true, mustBeStaged: [CONFIG, 'hookd.yaml'] });
  t.same(config.warnings, [
    'hookd.local.yaml:4: overrides.cc: no hook has this id. Did you mean `c`?',
  ]);

  repo.write({ 'hookd.local.yaml': 'stash: false' });
  t.match(await planOf(repo), {
    steps: [{ timeoutMs: 90_000, warnOnly: true }],
    policy: { hideUnstaged: false },
  });
});

t.test('keys of one hook', async (t) => {
  const overrides = {
    a: { skip: true, read_only: true, cache: true },
    '.:b': { interactive: true, resident: false, cache: { inputs: ['x.cfg'] } },
  };
  const { steps } = await planOf(
    repoWith(t, { ...base, 'hookd.yaml': JSON.stringify({ overrides }) }),
  );
  t.match(steps[0], { skip: 'hookd.yaml:1', effect: 'reads', cache: { inputs: [] } });
  t.match(steps[1], { interactive: true, resident: false, cache: { inputs: ['x.cfg'] } });
  t.match(steps[2], { skip: undefined, cache: undefined, resident: true });
});

t.test('depends', async (t) => {
  const repo = repoWith(t, base);
  const plan = (overrides) => planOf(repo.write({ 'hookd.yaml': JSON.stringify({ overrides }) }));
  const { steps } = await plan({ a: { depends: 'c' } });
  t.same(orderOf(steps), ['c<', 'a<c', 'b<c,a']);
  t.same(steps[1].needs, [steps[0].key]);
  t.match(await refusal(plan({ a: { depends: 'b' }, b: { depends: ['a'] } })), /a -> b -> a/);
  t.match(await refusal(plan({ a: { depends: 'bb' } })), /`bb` is not a known hook/);
});

t.test('added hooks run last, and on commits unless they name a stage', async (t) => {
  const mine = localHooks([echo('mine'), echo('push', { stages: ['pre-push'] })])[CONFIG];
  const repo = repoWith(t, { ...base, 'hookd.local.yaml': mine });
  const { steps, config } = await planOf(repo);
  t.same(orderOf(steps), ['a<', 'b<a', 'c<b', 'mine<a,b,c']);
  t.same(config.events, ['pre-commit', 'pre-push']);
  t.equal((await planOf(repo, { event: 'commit-msg' })).steps.length, 3);
});

t.test('an overlay stands alone', async (t) => {
  const repo = repoWith(t, {});
  home.write({ 'hookd.yaml': 'quiet: true' });
  t.equal((await planOf(repo)).config, undefined, "the user's settings alone are no config");
  repo.write({ 'hookd.yaml': base[CONFIG] });
  t.match(await planOf(repo), {
    config: { format: 'hookd', path: 'hookd.yaml' },
    steps: { length: 3 },
  });
});

t.test('a shared file from another repository', async (t) => {
  sandbox.repo({ 'hookd.yaml': base[CONFIG] }, { name: 'team' }).git('tag', 'v1.0');
  const repo = repoWith(t, { 'hookd.yaml': 'extends: {repo: ../team, rev: v1.0}' });
  t.same(orderOf((await planOf(repo)).steps), ['a<', 'b<a', 'c<b']);
  t.match(repo.hookd('gc').stdout, /^0 repo/);
});

t.test('in a run', async (t) => {
  const hooks = [
    { id: 'where', entry: `sh -c 'echo "$(basename "$PWD"): $*"' -`, files: '^web/.*js$' },
    { id: 'broken', entry: 'false' },
    { id: 'after', entry: 'touch ran', pass_filenames: false },
  ];
  const overlay = 'overrides:\n  where: {dir: web, verbose: true}\n  after: {depends: broken}\n';
  const files = { ...localHooks(hooks), 'hookd.yaml': overlay, 'web/a.js': '', 'b.js': '' };
  const repo = sandbox.repo(files, { name: 'run' });
  t.match(repo.hookd('run', '-a'), { code: 1, stdout: /^web: a.js$/m });
  t.notOk(repo.exists('ran'));
  repo.write({ 'hookd.local.yaml': 'overrides: {broken: {warn_only: true}}' });
  t.equal(repo.hookd('run', '-a').code, 0);

  const shown = repo.hookd('config', 'where').stdout;
  t.match(shown, /^ {4}files: "\^web\/\.\*js\$" +# .pre-commit-config.yaml:\d+$/m);
  t.match(shown, /^ {4}dir: web +# hookd.yaml:2$/m);
  const { settings } = JSON.parse(repo.hookd('config', '--json').stdout).hooks[1];
  t.same(settings.warn_only, { value: true, from: 'hookd.local.yaml:1' });

  repo.write({ 'hookd.local.yaml': 'overrides: {where: {dir: ../out}}' });
  t.match(await refusal(planOf(repo)), /local.yaml:1: overrides.where.dir: `..\/out` is outside/);
});
