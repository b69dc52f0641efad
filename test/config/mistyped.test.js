import t from 'tap';
import { Sandbox } from '../support/sandbox.js';

const sandbox = new Sandbox(t, { HOOKD_NO_DAEMON: '1' });

t.test('an id of pre-commit-hooks is checked with no network', async (t) => {
  const folder = sandbox.folder('ids');
  const validate = (rev, id) => {
    const repo = 'https://github.com/pre-commit/pre-commit-hooks';
    folder.write({ 'c.yaml': `repos:\n- repo: ${repo}\n  rev: ${rev}\n  hooks:\n  - id: ${id}\n` });
    return folder.hookd('validate-config', 'c.yaml');
  };
  t.match(validate('v6.0.0', 'trailing-whitspace'), {
    code: 1,
    stderr: /c.yaml:5: .*Did you mean `trailing-whitespace`/,
  });
  t.match(validate('v5.0.0', 'debug-statement'), { code: 1, stderr: /mean `debug-statements`/ });
  t.equal(validate('v6.0.0', 'check-ast').code, 0, 'one that is not built in');
  t.equal(validate('v7.0.0', 'check-ini').code, 0, 'a later release may have any');
});

t.test('a mistyped `repo` is not taken for an address, in an overlay either', async (t) => {
  for (const name of ['.pre-commit-config.yaml', 'hookd.yaml']) {
    const folder = sandbox.folder('repos').write({ [name]: 'repos: [{repo: Builtin, hooks: []}]' });
    t.match(folder.hookd('validate-config', name), { code: 1, stderr: /Did you mean `builtin`/ });
  }
});

t.test('with no config, a file that was meant for one is named', async (t) => {
  for (const [name, meant] of [
    ['.husky/precommit', 'pre-commit'],
    ['pre-commit-config.yaml', '.pre-commit-config.yaml'],
    ['.pre_commit_config.yml', '.pre-commit-config.yml'],
    ['left-hook.yml', 'lefthook.yml'],
    ['.lint-stagedrc.json', '.lintstagedrc.json'],
  ]) {
    const repo = sandbox.repo({ [name]: '' }, { name: name.replace('/', '-') });
    const hint = new RegExp(`${name}: .*Did you mean \`${meant}\``);
    for (const command of ['run', 'list']) t.match(repo.hookd(command), { code: 1, stderr: hint });
    t.match(repo.hookd('init'), { code: 0, stderr: hint });
  }
  const hooks = sandbox.repo({ '.pre-commit-hooks.yaml': '[]', 'package.json5': '{}' });
  t.notMatch(hooks.hookd('run').stderr, /mean/);
});
