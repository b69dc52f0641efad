import fs from 'node:fs';
import t from 'tap';
import { Sandbox } from '../support/sandbox.js';
import { needs } from '../support/tools.js';
import { CONFIG, manifestOf, sandboxWithPeers } from './support.js';

const DAY_MS = 24 * 60 * 60 * 1000;

/** v1.0, then 1.10 (also `latest`) on main; v1.0.1 later on a branch; then an untagged commit. */
function makeUpstream(sandbox, name = 'hooks') {
  const hooks = sandbox.repo(undefined, { name }).stage(manifestOf({ id: 'a' }, { id: 'old' }));
  const release = (daysAgo, ...tags) => {
    const env = { GIT_COMMITTER_DATE: new Date(Date.now() - daysAgo * DAY_MS).toISOString() };
    hooks.run(['git', 'commit', '--allow-empty', '-m', `${daysAgo}`], { env });
    for (const tag of tags) hooks.git('tag', tag);
  };
  release(100, 'v1.0');
  hooks.stage(manifestOf({ id: 'a' }));
  release(50, '1.10', 'latest');
  hooks.git('switch', '-qc', 'old', 'v1.0');
  release(10, 'v1.0.1');
  hooks.git('switch', '-q', 'main');
  release(1);
  return hooks;
}

const pinned = (rev, top = '') =>
  `${top}repos:\n  - repo: ../hooks\n    rev: ${rev}\n    hooks: [{id: a}]\n`;

t.test('the same file as each tool writes', needs('python3'), async (t) => {
  const sandbox = await sandboxWithPeers(t);
  const hooks = makeUpstream(sandbox);
  const repo = sandbox.repo({ [CONFIG]: '' });
  const absolute = (text) => text.replace('../hooks', hooks.dir);
  const cases = [
    [
      'pre-commit autoupdate',
      pinned('v1.0  # why').replaceAll('\n', '\r\n'),
      /'1.10' {2}# why\r\n/,
    ],
    ['pre-commit autoupdate --freeze', pinned('"v1.0"'), /"\w{40}" {2}# frozen: 1.10\n/],
    ['pre-commit autoupdate', pinned("'abc123'  # frozen: v1.0"), /'1.10'\n/],
    ['pre-commit autoupdate --bleeding-edge', pinned('v1.0'), /rev: \w{40}\n/],
    ['prek update', pinned('v1.0 # why'), /v1.0.1 # why/],
    ['prek update --check', pinned('v1.0'), /v1.0\n/],
    ['prek update --cooldown-days 20', pinned('"v1.0"'), /"1.10"/],
    ['prek update --cooldown-days 20', pinned('v1.0.1'), /v1.0.1/],
    ['prek update', pinned('"v1.0"', 'update: {exclude_tags: "v*"}\n'), /"1.10"/],
    ['prek update --include-tag none', pinned('v1.0'), /v1.0\n/],
    ['prek update --repo other', pinned('v1.0'), /v1.0\n/],
  ];
  for (const [line, text, expected] of cases) {
    const [peer, ...args] = line.split(' ');
    const outcome = (run) => {
      repo.write({ [CONFIG]: absolute(text) });
      const { code, stdout } = run();
      return { code, text: repo.read(CONFIG), ...(peer === 'pre-commit' && { stdout }) };
    };
    const theirs = outcome(() => repo.run([peer, ...args]));
    t.match(theirs.text, expected);
    t.strictSame(
      outcome(() => repo.hookd(...args)),
      theirs,
      line,
    );
  }
});

const sandbox = new Sandbox(t, { HOOKD_NO_DAEMON: '1' });
const hooks = makeUpstream(sandbox);

t.test('nothing but the rev changes, in any syntax, encoding and project', async (t) => {
  const utf16 = (rev) => Buffer.from(`\uFEFF# é\r\n${pinned(rev)}`, 'utf16le');
  const toml = (rev) => `repos = [\n  { repo = "../../hooks", rev = ${rev}\n    hooks = [] },\n]\n`;
  const flow = (rev) => `repos: [{repo: ../hooks, rev: ${rev}, hooks: [{id: a}]}]`;
  const repo = sandbox.repo(
    { [CONFIG]: utf16('v1.0 # why'), 'sub/prek.toml': toml("'v1.0',"), 'hookd.yaml': flow('v1.0') },
    { name: 'syntax' },
  );
  fs.chmodSync(repo.path(CONFIG), 0o640);
  sandbox.folder('home/.config/prek').write({ 'prek.toml': '[update]\nfreeze = true' });
  t.teardown(() => fs.rmSync(`${sandbox.home}/.config`, { recursive: true }));

  t.match(
    repo.hookd('update', '--dry-run').stdout,
    /^sub\/prek.toml: .* would update v1.0 -> v1.0.1 \(frozen\)$/m,
  );
  t.same(repo.read(CONFIG, null), utf16('v1.0 # why'));
  t.equal(repo.hookd('update').code, 0);
  const id = hooks.git('rev-parse', 'v1.0.1').trim();
  t.same(repo.read(CONFIG, null), utf16(`${id}  # frozen: v1.0.1 # why`));
  t.equal(fs.statSync(repo.path(CONFIG)).mode & 0o777, 0o640);
  t.equal(repo.read('sub/prek.toml'), toml(`'${id}',  # frozen: v1.0.1`));
  t.equal(repo.read('hookd.yaml'), flow(id));
  t.equal(repo.hookd('update', '--check').code, 0);
});

t.test('one that cannot be updated does not hold up the others', async (t) => {
  makeUpstream(sandbox, 'twin');
  const text = (rev) => `repos:
  - {repo: ../gone, rev: v1.0, hooks: []}
  - {repo: ../hooks, rev: v1.0, hooks: [{id: old}]}
  - {repo: ../hooks, rev: ${rev}, hooks: [{id: a}]}
  - {repo: ../hooks, rev: &both v1.0, hooks: []}
  - {repo: ../twin, rev: *both, hooks: []}
`;
  const repo = sandbox.repo({ [CONFIG]: text('v1.0') }, { name: 'faults' });
  const { code, stdout } = repo.hookd('autoupdate', '--exclude-repo', '../twin');
  t.equal(code, 1);
  t.match(stdout, /Could not reach .*gone[^]*missing these hooks: old[^]*shares the `rev`/);
  t.equal(repo.read(CONFIG), text("'1.10'"));
  repo.hookd('autoupdate');
  t.equal(repo.read(CONFIG), text("'1.10'").replace('&both v1.0', "&both '1.10'"));
});

t.test('a pinned commit that no tag and no default branch has', needs('python3'), async (t) => {
  const sandbox = await sandboxWithPeers(t);
  const hooks = makeUpstream(sandbox);
  const stray = hooks.git('commit-tree', '-p', 'HEAD', '-m', 'fork', 'HEAD^{tree}').trim();
  hooks.git('update-ref', 'refs/pull/1/head', stray);
  const repo = sandbox.repo();
  for (const [rev, code] of [
    [stray, 1],
    [hooks.git('rev-parse', 'v1.0.1').trim(), 0],
  ]) {
    repo.stage({ [CONFIG]: pinned(rev).replace('../hooks', hooks.dir) });
    const args = ['update', '--check', '--cooldown-days', '200'];
    t.equal(repo.run(['prek', ...args]).code, code, 'prek');
    t.match(repo.hookd(...args), { code, stderr: code ? /may be a fork's/ : /^$/ });
  }
});
