import fs from 'node:fs';
import t from 'tap';
import { commitWith, hkJson, hkSandbox, installed, logged } from './support.js';

const sandbox = hkSandbox(t);
const UPCASE = 'for f in {{files}}; do tr a-z A-Z < "$f" > "$f.new"; mv "$f.new" "$f"; done';

// One repository serves all: a config is read afresh whenever it changes.
const EVENTS = { 'pre-commit': {}, 'commit-msg': {}, 'pre-push': {} };
const repo = installed(sandbox, { 'hk.json': JSON.stringify({ hooks: EVENTS }) });
const first = repo.git('rev-parse', 'HEAD').trim();
const committed = (name) => repo.git('show', `HEAD:${name}`);

function start(files) {
  repo.git('reset', '-q', '--hard', first);
  repo.git('clean', '-qfd');
  repo.stage(files).git('commit', '-qm', 'config', '--no-verify');
  logged(repo);
}

t.test('each step gets the files that hk would give it', async (t) => {
  const step = (keys) => ({ check: 'log {{step}} {{files}}', ...keys });
  const steps = {
    a: step({ glob: '*.js' }),
    b: step({ glob: '*.js', dir: 'web/' }),
    c: step({ glob: { _type: 'regex', pattern: '(?x) ^web/ .* \\.js$' }, exclude: '*/deep/*' }),
    d: step({ types: ['shell', 'python'] }),
    e: step({ match_any: [{ glob: '*.py' }, { glob: 'bin/*', types: ['bash'] }] }),
    f: step({ glob: 'odd.*' }),
    g: step({ glob: 'odd.*', allow_binary: true, allow_symlinks: true }),
    h: step({ glob: '*.none' }),
    i: { check: 'log i' },
    j: {
      glob: '*.js',
      workspace_indicator: 'pkg',
      check: 'log j {{workspace}} {{workspace_files}}',
    },
  };
  start({ ...hkJson(steps, {}, { exclude: 'vendor' }), 'web/pkg': '', 'web/deep/pkg': '' });
  fs.symlinkSync('top.js', repo.path('odd.link'));
  repo.stage({
    ...{ 'top.js': '', 'web/a.js': '', 'web/deep/b.js': '', 'vendor/c.js': '', 'm.py': '' },
    ...{ 'bin/run': '#!/usr/bin/env bash\n', 'bin/data': 'x', 'odd.bin': 'a\0b', 'odd.txt': '' },
  });
  repo.git('add', 'odd.link');
  t.match(repo.commit(), { code: 0 });
  t.same(logged(repo).sort(), [
    '[a][top.js][web/a.js][web/deep/b.js]',
    '[b][a.js]',
    '[c][web/a.js]',
    '[d][bin/run][m.py]',
    '[e][bin/run][m.py]',
    '[f][odd.txt]',
    '[g][odd.bin][odd.link][odd.txt]',
    '[i]',
    '[j][web/deep][b.js]',
    '[j][web][a.js]',
  ]);
});

t.test('names stay text in every kind of command', async (t) => {
  const names = ['$(touch pwned).t', '-n.t', 'it\'s "a" b.t'];
  const forms = {
    bare: 'log {{files}}',
    quoted: 'log "{{ files }}"',
    joined: "log {{ files_list | join(sep=' ') }}",
    argv: { command: { argv: ['log', '{{files}}'] }, effect: 'read' },
    system: { windows: 'exit 1', other: 'log {{files}}' },
  };
  const steps = Object.entries(forms).map(([name, check]) => [name, { glob: '*.t', check }]);
  const piped = { glob: '*.t', stdin: "{{ files_list | join(sep='\\0') }}", check: 'xargs -0 log' };
  const env = { glob: '*.t', env: { N: '{{ files_list | length }}' }, prefix: 'log', check: '$N' };
  start(hkJson({ ...Object.fromEntries(steps), piped, env }));
  t.match(repo.stage(Object.fromEntries(names.map((name) => [name, '']))).commit(), { code: 0 });
  const line = `[${names.join('][')}]`;
  t.same(logged(repo).sort(), [line, ...steps.map(() => line.replace('-n', './-n')), '[3]'].sort());
  t.notOk(repo.exists('pwned'));
});

for (const stash of ['git', 'none']) {
  t.test(`a fix is committed and unstaged work is not, with stash ${stash}`, async (t) => {
    const fix = 'sed -i.bak s/bad/good/ {{files}}; rm *.bak; log "$(cat other)"';
    start({ ...hkJson({ s: { glob: '*.t', fix } }, { fix: true, stash }), other: 'old' });
    repo.stage({ 'a.t': 'bad\n1\n2\n3\n' }).write({ 'a.t': 'bad\n1\n2\n3\nmine\n', other: 'new' });
    t.match(repo.commit(), { code: 0 });
    t.equal(committed('a.t'), 'good\n1\n2\n3\n');
    t.same([repo.read('a.t'), repo.read('other')], ['good\n1\n2\n3\nmine\n', 'new']);
    // It runs a second time, which shows that the change was its own and no editor's.
    t.same([...new Set(logged(repo))], [stash === 'git' ? '[old]' : '[new]']);
  });
}

t.test('what becomes of a fix', async (t) => {
  const steps = { s: { glob: '*.t', check: '! grep -q a {{files}}', fix: UPCASE } };
  const attempt = (hook, env) => {
    start(hkJson(steps, hook));
    const { code } = commitWith(repo.stage({ 'a.t': 'a' }), env);
    return [code, repo.git('show', ':a.t'), repo.read('a.t')];
  };
  t.same(attempt({}), [1, 'a', 'a'], 'a hook only checks unless it has fix');
  t.same(attempt({ fix: true }, { HK_FIX: '0' }), [1, 'a', 'a']);
  t.same(attempt({ fix: true }, { HK_STAGE: '0' }), [0, 'a', 'A']);
  t.same(attempt({ fix: true, fail_on_fix: true }), [1, 'a', 'A']);
  t.same(attempt({}, { HK: '0' }), [0, 'a', 'a']);
});

t.test('`stage` takes what the step wrote, and none of the user’s files', async (t) => {
  const fix = `${UPCASE}; echo {{files}} > out/old; echo 1 > out/new; echo 1 > elsewhere`;
  const files = { 'out/old': '1\n', 'out/edited': '1\n' };
  start({ ...hkJson({ s: { glob: '*.t', fix, stage: 'out/*' } }, { fix: true }), ...files });
  repo.stage({ 'a.t': 'a' }).write({ 'out/notes': 'mine', 'out/edited': 'mine' });
  t.match(repo.commit(), { code: 0 });
  t.equal(repo.git('show', '--format=', '--name-only'), 'a.t\nout/new\nout/old\n');
  t.equal(repo.git('status', '-s'), ' M a.t\n M out/edited\n?? elsewhere\n?? out/notes\n');

  repo.stage({ 'b.t': 'b' }).write({ 'out/old': 'mine' });
  t.match(repo.commit(), { code: 1, output: /already had unstaged changes: out\/old/ });
});

t.test('what runs before a fix', async (t) => {
  const fix = 'log fix {{step}} {{files}}';
  const diff = (name) =>
    `printf -- '--- ${name}\\n+++ a.d\\n@@ -1 +1 @@\\n-a\\n+patched\\n'; exit 1`;
  const steps = {
    alone: { glob: '*.x', check_first: true, check: 'log never', fix },
    clean: { glob: '*.t', check_first: true, check: 'log check clean', fix },
    dirty: { glob: '*.t', check_first: true, check: 'false', fix },
    listed: { glob: '*.t', check_first: true, check_list_files: 'echo ./b.t; exit 1', fix },
    patched: { glob: 'a.d', check_diff: diff('a.d.orig'), fix },
    unpatched: { glob: '*.e', check_diff: 'echo "--- b.e"; exit 1', fix },
  };
  start(hkJson(steps, { fix: true }));
  repo.stage({ 'a.x': '', 'a.t': '', 'b.t': '', 'a.d': 'a\n', 'a.e': '', 'b.e': '' });
  t.match(repo.commit(), { code: 0 });
  t.same(logged(repo).sort(), [
    '[check][clean]',
    '[fix][alone][a.x]',
    '[fix][dirty][a.t][b.t]',
    '[fix][listed][b.t]',
    '[fix][unpatched][b.e]',
  ]);
  t.equal(committed('a.d'), 'patched\n');

  const broken = { ...steps.listed, check_list_files: 'echo crashed; exit 2' };
  const focused = {
    ...steps.listed,
    fix: undefined,
    check: 'log {{files}}',
    check_failed_files: true,
  };
  start(hkJson({ broken, other: steps.clean }, { fix: true }));
  t.match(repo.stage({ 'b.t': '' }).commit(), { code: 1, output: /crashed/ });
  start(hkJson({ focused }));
  t.match(repo.stage({ 'a.t': '', 'b.t': '' }).commit(), { code: 1 });
  t.same(logged(repo), ['[b.t]']);
});

t.test('depends, exclusive, groups and fail_fast', async (t) => {
  const slow = (name) => ({ check: `sleep 0.1; log ${name}` });
  const steps = {
    second: { check: 'log 2', depends: 'first' },
    first: slow(1),
    alone: { check: 'sleep 0.1; log 3; test -z "$BREAK"', exclusive: true },
    group: { prefix: 'sleep 0.1;', steps: { inner: { check: 'log 4' } } },
    last: { check: 'log 5' },
  };
  start(hkJson(steps));
  const order = (env) => [commitWith(repo, env).code, logged(repo).join('')];
  t.same(order({ BREAK: '1' }), [1, '[1][2][3]']);
  t.same(order({ BREAK: '1', HK_FAIL_FAST: '0' }), [1, '[1][2][3][4][5]']);
  start(hkJson({ a: slow(1), b: { check: 'log 2' } }));
  t.same(order({ HK_JOBS: '1' }), [0, '[1][2]']);
});

t.test('profiles, conditions and skips', async (t) => {
  const keys = {
    slow: { profiles: ['slow'] },
    quick: { profiles: ['!slow'] },
    token: { required: ['TOKEN'] },
    added: { condition: 'any(git.staged_added_files, {hasSuffix(#, ".t")})' },
    probe: { dir: 'sub', step_condition: "exec('test -f hk.json; echo $?') == '0\n'" },
    plain: {},
  };
  const steps = Object.entries(keys).map(([name, own]) => [
    name,
    { check: 'log {{step}}', ...own },
  ]);
  start(hkJson(Object.fromEntries(steps)));
  const ran = (env) => [commitWith(repo, env).code, logged(repo).sort().join('')];
  repo.stage({ 'sub/a.t': '' });
  t.same(ran(), [0, '[added][plain][probe][quick]']);
  repo.git('config', 'hk.skipSteps', 'plain');
  t.same(ran({ HK_PROFILE: 'slow', TOKEN: '' }), [0, '[slow][token]']);
  t.same(ran({ HK_SKIP_STEPS: 'quick' }), [0, '']);
  repo.git('config', '--unset', 'hk.skipSteps');
  t.same(ran({ HK_SKIP_HOOK: 'pre-commit' }), [0, '']);

  start(hkJson({ s: { check: 'true', condition: "exec('exit 3')" } }));
  t.match(commitWith(repo), { code: 1, output: /s\.condition: `exit 3` exited with 3/ });
});

t.test('output, the report and timings', async (t) => {
  const noisy = 'echo {{step}}-out; echo {{step}}-err >&2';
  const steps = {
    usual: { check: noisy },
    both: { check: noisy, output_summary: 'combined' },
    one: { check: noisy, output_summary: 'stdout', profiles: ['!x'] },
    mute: { check: `${noisy}; false`, output_summary: 'hide' },
    unseen: { check: 'true', hide: true },
    idle: { check: 'true', glob: '*.none' },
    slow: { check: 'true', profiles: ['slow'] },
  };
  start(hkJson(steps, { report: 'printf %s "$HK_REPORT_JSON" > ../report; exit 4' }));
  const { code, output } = commitWith(repo, { HK_TIMING_JSON: '../times/t.json' });
  t.equal(code, 1);
  t.same(output.match(/\w+-(out|err)/g), ['both-out', 'both-err', 'one-out']);
  t.same(output.match(/^\w+(?=\.\.\.)/gm), ['usual', 'both', 'one', 'mute', 'slow']);
  t.match(output, /report: it exited with 4/);
  t.equal(repo.read('../report'), repo.read('../times/t.json'));
  const { total, steps: times } = JSON.parse(repo.read('../report'));
  t.same(Object.keys(times), ['usual', 'both', 'one', 'mute', 'unseen']);
  t.match(times.one, { wall_time_ms: Number, profiles: ['!x'], interactive: false });
  t.ok(total.wall_time_ms >= times.one.wall_time_ms);
});

t.test('commit-msg, pre-push, check and fix', async (t) => {
  const upcase = { glob: '*.t', check: '! grep a {{files}}', fix: UPCASE };
  const hooks = {
    'commit-msg': {
      steps: { title: { check: 'hk util check-conventional-commit {{commit_msg_file}}' } },
    },
    'pre-push': {
      steps: {
        s: {
          glob: '*.t',
          stdin: '{{hook_stdin}}',
          check: 'read ref _; log $ref {{hook_args}} {{files}}',
        },
      },
    },
    check: { steps: { upcase } },
    fix: { steps: { upcase } },
  };
  start({ 'hk.json': JSON.stringify({ hooks }) });
  t.match(repo.stage({ 'a.t': 'a' }).commit(), {
    code: 1,
    output: /Invalid commit type: 'change'/,
  });
  repo.git('commit', '-qm', 'feat(x)!: more');
  sandbox.repo(undefined, { name: 'far away', init: ['--bare'] });
  repo.git('push', '-q', '../far away', 'main');
  t.same(logged(repo), ['[refs/heads/main][../far away][../far away][a.t]']);

  repo.write({ 'new.t': 'a' });
  t.same([repo.hookd('check').code, repo.read('new.t')], [1, 'a']);
  t.same([repo.hookd('fix').code, repo.read('new.t'), repo.read('a.t')], [0, 'A', 'a']);
});

t.test('subprojects', async (t) => {
  const own =
    '[env]\nWHO = "web"\n[hooks.pre-commit.steps.s]\nglob = "*.t"\ncheck = "log {{step}} $WHO {{files}}"\n';
  start({ ...hkJson({}, {}, { subprojects: ['apps/*'] }), 'apps/web/hk.toml': own });
  t.match(repo.stage({ 'a.t': '', 'apps/web/b.t': '', 'apps/api/c.t': '' }).commit(), { code: 0 });
  t.same(logged(repo), ['[apps/web:s][web][b.t]']);
  const added = "hooks: {pre-commit: {steps: {s: {check: 'log {{files}}'}}}}";
  repo.stage({ 'apps/api/hk.yaml': added, 'apps/web/b.t': 'x' });
  commitWith(repo, { HK_SKIP_STEPS: 'apps/web:s' });
  t.same(logged(repo), ['[hk.yaml]']);
});
