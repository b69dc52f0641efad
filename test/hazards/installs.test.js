// What can go wrong while a commit clones a hook repository or builds an environment.
import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { inBothModes, isRunning, waitFor } from '../support/sandbox.js';
import { standIns } from '../support/stand-ins.js';

// Stands for any installer: it runs git, as pip and npm do, and waits while `hold` exists.
const CPAN = `env > "$WATCH/variables"
git add --all
echo $$ > "$WATCH/pid"
while [ -e "$WATCH/hold" ]; do sleep 0.05; done
mkdir ../bin
printf '#!/bin/sh\\necho ran >> "$WATCH/runs"; cp a.txt "$WATCH"' > ../bin/tool
chmod +x ../bin/tool`;

inBothModes(t, (t, sandbox) => {
  const watch = sandbox.folder('watch');
  const perl = 'exec /usr/bin/perl "$@"';
  const tools = standIns(sandbox, { cpan: CPAN });
  sandbox.folder('stand-ins').write({ perl: `#!/bin/sh\n${perl}` });
  const env = { WATCH: watch.dir, PATH: `${tools.dir}:${sandbox.env.PATH}` };
  const manifest = '[{id: tool, name: tool, language: perl, entry: tool, pass_filenames: false}]';
  const hooks = sandbox.repo({ '.pre-commit-hooks.yaml': manifest }, { name: 'hooks' });
  const environments = () =>
    fs.readdirSync(path.join(sandbox.env.HOOKD_HOME, 'cache/environments'));

  /** A project with a change staged, whose hook has yet to be installed unless `rev` has been. */
  function project(name, rev = name, repo = hooks.dir) {
    hooks.git('tag', '--force', rev);
    const config = JSON.stringify({ repos: [{ repo, rev, hooks: [{ id: 'tool' }] }] });
    const folder = sandbox.repo({ '.pre-commit-config.yaml': config, 'a.txt': '1\n' }, { name });
    return folder.install().stage({ 'a.txt': '2\n' });
  }
  const commit = (repo) => repo.run(['git', 'commit', '-qm', 'change'], { env });

  async function heldCommit(repo) {
    watch.write({ hold: '', pid: '' });
    const child = repo.start(['git', 'commit', '-qm', 'change'], { env });
    child.installer = Number(await waitFor(() => watch.read('pid')));
    return child;
  }
  const release = () => fs.rmSync(watch.path('hold'));
  t.beforeEach(() => tools.calls());

  t.test("a first commit's clone and install leave the user's repository alone", async (t) => {
    const main = project('first', 'first', 'short:hooks');
    // Here git sets GIT_DIR, and with -a the index is a lock file.
    main.git('worktree', 'add', '-q', '../linked');
    const linked = sandbox.folder('linked').write({ 'a.txt': '3\n' });
    const kept = {
      GIT_SSH_COMMAND: 'ssh -4',
      SSH_AUTH_SOCK: '/agent',
      ftp_proxy: 'http://localhost',
    };
    const setting = `url.${sandbox.dir}/.insteadOf=short:`;
    const { code, output } = linked.run(['git', '-c', setting, 'commit', '-qam', 'change'], {
      env: { ...env, ...kept },
    });
    t.equal(code, 0, output);
    t.match(output, /Cloning short:hooks at first[^]*Installing the perl environment/);
    t.equal(linked.git('show', '--format=', '--name-status'), 'M\ta.txt\n');
    t.equal(linked.git('status', '--porcelain') + linked.git('remote'), '');

    const seen = watch.read('variables');
    t.notMatch(seen, /^GIT_(DIR|INDEX_FILE|WORK_TREE|PREFIX)=/m);
    for (const pair of Object.entries(kept)) t.match(seen, `${pair.join('=')}\n`);
    t.match(seen, /^GIT_CONFIG_PARAMETERS=.*insteadOf/im);
  });

  t.test('an interrupted install is stopped, leaves nothing, and is done again', async (t) => {
    const repo = project('interrupted');
    const before = environments();
    const child = await heldCommit(repo);
    process.kill(-child.pid, 'SIGINT');
    t.not((await child.done).code, 0);
    await waitFor(() => !isRunning(child.installer) && environments().length === before.length);
    release();
    t.match(commit(repo), { code: 0, output: /Installing/ });
  });

  t.test('a file saved during an install is hidden like any unstaged work', async (t) => {
    const repo = project('saved');
    const child = await heldCommit(repo);
    repo.write({ 'a.txt': 'saved\n' });
    release();
    t.match(await child.done, { code: 0 });
    t.same([watch.read('a.txt'), repo.read('a.txt')], ['2\n', 'saved\n']);
  });

  t.test('an install that was killed outright is not taken for a finished one', async (t) => {
    const repo = project('killed');
    const child = await heldCommit(repo);
    for (const pid of [-child.pid, ...sandbox.daemonPids()]) process.kill(pid, 'SIGKILL');
    await child.done;
    await waitFor(() => !isRunning(child.installer) && sandbox.daemonPids().length === 0);
    release();
    t.match(commit(repo.install()), { code: 0, output: /Installing/ });
    t.equal(tools.calls().length, 2);
  });

  t.test('two commits that need one environment install it once', async (t) => {
    const [one, two] = [project('one', 'both'), project('two', 'both')];
    watch.write({ runs: '' });
    const first = await heldCommit(one);
    const second = two.start(['git', 'commit', '-qm', 'change'], { env });
    await waitFor(() => /Waiting for|Installing/.test(second.output));
    release();
    t.match(await Promise.all([first.done, second.done]), [{ code: 0 }, { code: 0 }]);
    t.same([tools.calls(), watch.read('runs')], [['cpan -T .'], 'ran\nran\n']);
  });

  t.test('an environment is built again once its interpreter is upgraded', async (t) => {
    const repo = project('upgraded', 'both');
    t.equal(commit(repo).code, 0);
    t.same(tools.calls(), []);
    sandbox.folder('stand-ins').write({ perl: `#!/bin/sh\n# A later version.\n${perl}` });
    const { code, output } = commit(repo.stage({ 'a.txt': '3\n' }));
    t.match({ code, output }, { code: 0, output: /Rebuilding .*perl has changed/ });
    t.same(tools.calls(), ['cpan -T .']);
  });
});
