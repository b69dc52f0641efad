// Hooks that are already there when hookd is installed.
import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { localHooks, ROOT } from '../support/sandbox.js';
import { needs, nodeTools, pythonTools } from '../support/tools.js';
import { commit, hookState, json, must, ran, Team } from './support.js';

const noPython = needs('python3');
const modules = await nodeTools(['husky@9.1.7', 'simple-git-hooks@2.14.0', 'lefthook@2.2.4']);
const bins = [path.join(modules, '.bin'), ...(noPython.skip ? [] : [await pythonTools()])];
const team = new Team(t, { bins, env: { HOOKD_NO_DAEMON: '1' } });
const config = (word, fields) =>
  localHooks([{ id: word, entry: `ran ${word}`, always_run: true, ...fields }]);
const script = (line) => `#!/bin/sh\n${line}\n`;

t.test('a hook that goes by its own name, and by its neighbours', async (t) => {
  const hook = script(
    '. "$(dirname "$0")/helper.sh"; exec "$(dirname "$0")/../../tools/$(basename "$0")"',
  );
  const repo = team.repo({
    ...config('config'),
    'tools/pre-commit': script('ran tool'),
    'tools/post-checkout': script('ran checkout'),
  });
  repo.write({
    '.git/hooks/pre-commit': hook,
    '.git/hooks/post-checkout': hook,
    '.git/hooks/helper.sh': 'true\n',
  });
  const before = hookState(repo);
  t.match(
    repo.hookd('install').stdout,
    /pre-commit +your .git\/hooks\/pre-commit.legacy, then config\n +post-checkout +your/,
  );
  t.strictSame(commit(repo.install()), ['tool', 'config']);
  repo.git('checkout', '-qb', 'topic');
  t.strictSame(ran(repo), ['checkout']);
  t.equal(repo.read('.git/hooks/post-checkout'), hook, 'no hook is moved just for pre-warming');
  repo.hookd('uninstall');
  t.strictSame(hookState(repo), before);

  t.match(
    repo.hookd('install', '--force').stdout,
    /What no longer runs:\n +pre-commit +your .*replaced/,
  );
  t.strictSame(commit(repo), ['config']);
  repo.hookd('uninstall');
  t.strictSame(hookState(repo), before, 'also after --force');
});

t.test('a husky script that calls the hook in .git/hooks', async (t) => {
  for (const isSetUp of [true, false]) {
    const repo = team.repo({
      '.husky/pre-commit': 'ran script\n[ -x .git/hooks/pre-commit ] && .git/hooks/pre-commit\n',
    });
    repo.write({ '.git/hooks/pre-commit': script('ran own') });
    if (isSetUp) must(repo, ['husky']);
    t.strictSame(commit(repo.install()), ['script', 'own']);
    t.equal(repo.hookd('doctor').code, 0);
  }
  const asksGit = team.repo({
    '.husky/pre-commit': 'ran script\n"$(git rev-parse --git-path hooks)/pre-commit"\n',
    '.husky/post-commit': 'ran after\n[ -n "$AGAIN" ] || AGAIN=1 git commit -q --amend -nm y\n',
  });
  t.strictSame(
    commit(asksGit.install()),
    ['script', 'after', 'after'],
    'only git can start a hook again',
  );
});

t.test('the config that has been running is the one that runs', noPython, async (t) => {
  const files = {
    ...config('pre-commit'),
    'other.yaml': config('other')['.pre-commit-config.yaml'],
    '.husky/pre-commit': 'ran husky\n',
    'lefthook.yml': json({ 'pre-commit': { jobs: [{ run: 'ran lefthook' }] } }),
    'package.json': json({ 'simple-git-hooks': { 'pre-commit': 'ran simple' } }),
  };
  const installers = {
    husky: ['husky'],
    lefthook: ['lefthook', 'install'],
    simple: ['simple-git-hooks'],
    other: ['pre-commit', 'install', '--config', 'other.yaml'],
  };
  for (const [word, installer] of Object.entries(installers)) {
    const repo = must(team.repo(files), installer);
    const before = hookState(repo);
    t.match(commit(repo.install().install()), { length: 1, 0: word, output: /\.Passed/ });
    t.equal(repo.hookd('doctor').code, 0);
    repo.hookd('uninstall');
    t.strictSame(hookState(repo), before);
  }

  const chosen = must(team.repo(files), ['husky']);
  chosen.git('config', 'hookd.config', 'lefthook.yml');
  t.match(chosen.hookd('install').stdout, /What no longer runs:\n +\.husky\/pre-commit/);
  t.strictSame(commit(chosen), ['lefthook']);
});

t.test('in a fresh clone, it is the one that installing dependencies turns on', async (t) => {
  const manifest = (scripts) => json({ scripts });
  const clones = {
    web: {
      'web/package.json': manifest({ prepare: 'cd .. && husky web/.husky' }),
      'web/.husky/pre-commit': 'ran script\n',
    },
    '.': {
      ...config('unused'),
      'package.json': manifest({ prepare: 'npm run hooks', hooks: 'husky || true' }),
      '.husky/pre-commit': 'ran script\n',
    },
    tools: {
      'tools/package.json': manifest({ prepare: 'git config core.hooksPath ./ci/hooks' }),
      'ci/hooks/pre-commit': script('ran script'),
    },
  };
  for (const [folder, files] of Object.entries(clones)) {
    const repo = team.repo(files);
    const before = hookState(repo);
    t.strictSame(commit(repo.install()), ['script'], folder);
    repo.hookd('uninstall');
    t.strictSame(hookState(repo).config, before.config);
    must(repo.install(), ['npm', '--prefix', folder, 'run', 'prepare']);
    t.match(commit(repo), { length: 1, 0: 'script', output: /Passed/ });
  }
});

t.test('two managers, each with an event of its own', noPython, async (t) => {
  const repo = team.repo({
    ...config('pre-commit'),
    'lefthook.yml': json({ 'commit-msg': { jobs: [{ run: 'ran lefthook' }] } }),
  });
  must(must(repo, ['pre-commit', 'install']), ['lefthook', 'install']);
  t.match(repo.hookd('install').stdout, /commit-msg +lefthook's/);
  t.strictSame(commit(repo), ['pre-commit', 'lefthook']);
  t.equal(repo.hookd('doctor').code, 0);
});

t.test("the user's hook outlives a second `pre-commit install`", noPython, async (t) => {
  for (const wasInstalled of [true, false]) {
    const repo = team.repo(config('config')).write({ '.git/hooks/pre-commit': script('ran own') });
    if (wasInstalled) must(repo, ['pre-commit', 'install']);
    must(repo.install(), ['pre-commit', 'install']);
    t.equal(repo.hookd('doctor').code, wasInstalled ? 0 : 1);
    t.strictSame(
      [commit(repo), commit(repo)],
      [
        ['own', 'config'],
        ['own', 'config'],
      ],
    );
    t.match(repo.read('.git/hooks/pre-commit'), 'hookd shim');
    must(repo, ['pre-commit', 'install']).hookd('uninstall');
    t.strictSame(commit(repo), ['own', 'config']);
    t.notMatch(JSON.stringify(hookState(repo)), 'hookd shim');
  }
});

t.test('configs in subfolders', noPython, async (t) => {
  const files = {
    ...config('root'),
    'vendor/.pre-commit-config.yaml': config('nested')['.pre-commit-config.yaml'],
  };
  const repo = must(team.repo(files), ['pre-commit', 'install']);
  t.match(
    repo.hookd('install').stdout,
    /vendor\/.pre-commit-config.yaml. To turn them on: git config hookd.workspace true/,
  );
  t.strictSame(commit(repo), ['root'], 'never ran under pre-commit');
  repo.git('config', 'hookd.workspace', 'true');
  t.strictSame(commit(repo.install()), ['nested', 'root']);

  t.strictSame(
    commit(must(team.repo(files), ['prek', 'install']).install()),
    ['nested', 'root'],
    'did under prek',
  );
  const ours = must(team.repo(files).install(), ['pre-commit', 'install']);
  t.strictSame(commit(ours.install()), ['nested', 'root'], 'and under hookd');
});

t.test('a tracked folder', async (t) => {
  const files = {
    'tools/hooks/pre-commit':
      '#!/usr/bin/env bash\nfalse\n[[ $0 = tools/hooks/pre-commit ]] && ran bash\n',
    'tools/hooks/commit-msg': `#!${process.execPath}\nrequire('child_process').execSync('ran node');\n`,
    'tools/hooks/post-commit': 'ran not-executable\n',
  };
  const repo = team.repo(files);
  repo.git('config', 'core.hooksPath', 'tools/hooks');
  t.strictSame(commit(repo), ['bash', 'node']);
  t.match(commit(repo.install()), {
    length: 2,
    0: 'bash',
    1: 'node',
    output: /tools\/hooks\/pre-commit\.+Passed/,
  });

  const beside = team.repo({ ...files, ...config('config') });
  beside.git('config', 'core.hooksPath', 'tools/hooks');
  t.strictSame(commit(beside.install()), ['bash', 'config', 'node'], 'beside another config');

  const linked = team.repo({ 'hooks/pre-commit': script('ran linked') });
  fs.rmSync(linked.path('.git/hooks'), { recursive: true });
  fs.symlinkSync('../hooks', linked.path('.git/hooks'));
  t.match(commit(linked.install()), { length: 1, output: /Passed/ }, 'that .git/hooks links to');
  for (const each of [repo, beside, linked]) {
    t.equal(each.git('status', '--porcelain'), '');
    t.equal(each.hookd('doctor').code, 0);
  }
});

t.test('in a fresh clone, a tracked folder beside a config', async (t) => {
  const repo = team.repo({
    ...config('config', { stages: ['pre-commit'] }),
    'package.json': json({ scripts: { prepare: 'git config core.hooksPath .githooks' } }),
    '.githooks/pre-commit': script('ran first'),
    '.githooks/commit-msg': script('ran message'),
  });
  const { stdout } = repo.hookd('install');
  t.match(stdout, /commit-msg +your \.githooks\/commit-msg/);
  t.notMatch(stdout, /Ignoring/);
  t.strictSame(commit(repo), ['first', 'config', 'message']);
  t.equal(repo.hookd('doctor').code, 0);
  must(repo, ['npm', 'run', 'prepare']);
  t.strictSame(commit(repo), ['first', 'config', 'message'], 'once git is pointed at it');
  t.equal(repo.hookd('doctor').code, 0);
  repo.hookd('uninstall');
  t.strictSame(commit(repo), ['first', 'message']);
});

t.test('a tracked folder whose scripts are copied into .git/hooks', async (t) => {
  const repo = team.repo({ '.githooks/pre-commit': script('ran tracked') }).install();
  repo.write({ '.git/hooks/pre-commit': script('ran tracked') });
  t.strictSame(commit(repo), ['tracked'], 'after hookd was installed');
  t.equal(repo.hookd('doctor').code, 0);
  repo.write({ '.git/hooks/pre-commit': script('ran own') });
  t.strictSame(commit(repo), ['own', 'tracked'], 'another hook there still runs');

  const files = {
    '.githooks/pre-commit': script('ran tracked'),
    '.githooks/commit-msg': 'ran copy\n',
  };
  const plain = team.repo(files).write({ '.git/hooks/commit-msg': 'ran copy\n' });
  fs.chmodSync(plain.path('.git/hooks/commit-msg'), 0o755);
  t.strictSame(commit(plain.install()), ['tracked', 'copy'], 'only the copy is executable');
});

t.test("hookd's own folder serves linked worktrees, and a repository that has moved", async (t) => {
  const repo = must(
    team.repo({ '.husky/pre-commit': 'ran script\n', '.husky/commit-msg': 'ran message\n' }),
    ['husky'],
  ).install();
  const linked = team.sandbox.folder('linked');
  repo.git('worktree', 'add', '-q', linked.dir);
  t.strictSame(commit(linked.install()), ['script', 'message']);

  const moved = team.sandbox.folder('moved');
  fs.renameSync(repo.dir, moved.dir);
  t.match(commit(moved), { length: 2, output: /Passed/ });
  moved.hookd('uninstall', '-t', 'commit-msg');
  t.strictSame(commit(moved), ['script', 'message'], 'one event is given back');
});

t.test('doctor fails on a hook that is doubled, dropped or bypassed', async (t) => {
  const doubled = team.repo({ '.lintstagedrc': '{"*": "ran"}' });
  doubled.write({ '.git/hooks/pre-commit': script('npx lint-staged') });
  t.match(doubled.hookd('install').stdout, 'TWICE');
  t.match(doubled.hookd('doctor'), { code: 1, stdout: 'pre-commit runs checks twice' });

  const behind = {
    'npm run -s precommit': { scripts: { precommit: 'yarn check', check: 'lint-staged' } },
    '#yorkie 2.0.0': { gitHooks: { 'pre-commit': 'lint-staged' } },
  };
  for (const [line, manifest] of Object.entries(behind)) {
    doubled.write({ '.git/hooks.earlier/pre-commit': script(line), 'package.json': '{}' });
    t.equal(doubled.hookd('doctor').code, 0);
    doubled.write({ 'package.json': json(manifest) });
    t.match(doubled.hookd('doctor'), { code: 1, stdout: 'pre-commit runs checks twice' }, line);
  }

  const dropped = must(team.repo({ '.husky/pre-commit': 'true\n' }).install(), ['husky']);
  dropped.write({ '.husky/post-merge': 'true\n' });
  t.match(dropped.hookd('doctor'), { code: 1, stdout: 'post-merge is not installed' });

  const hidden = team.repo({ 'simple-git-hooks.json': json({ 'pre-commit': 'true' }) }).install();
  hidden.write({ '.git/hooks/sendemail-validate': script('true') });
  t.match(hidden.hookd('doctor'), { code: 1, stdout: 'sendemail-validate no longer runs' });
  t.equal(hidden.install().hookd('doctor').code, 0);

  const bypassed = team.repo(config('config')).install();
  bypassed.write({ '.git/hooks/pre-commit': script('true') });
  t.match(bypassed.hookd('doctor'), { code: 1, stdout: 'pre-commit is not installed' });
});

t.test('repositories that hookd 0.1 was installed in', noPython, async (t) => {
  const shim = `#!/bin/sh
# hookd shim, format 1. \`hookd install\` wrote it, and \`hookd uninstall\` removes it.
hookd_event='pre-commit'
hookd_options=''
hookd_node='${process.execPath}'
hookd_root='${ROOT}'
. "$hookd_root/shim/dispatch.sh"
`;
  const installOver = (repo, file, suffix) => {
    if (repo.exists(file)) fs.renameSync(repo.path(file), repo.path(file + suffix));
    return repo.write({ [file]: shim });
  };
  const HOOK = '.git/hooks/pre-commit';
  const cases = {
    'pre-commit': [
      config('check'),
      ['pre-commit', 'install'],
      (repo) => installOver(repo, HOOK, '.replaced'),
    ],
    'simple-git-hooks': [
      { 'package.json': json({ 'simple-git-hooks': { 'pre-commit': 'ran check' } }) },
      ['simple-git-hooks'],
      (repo) => installOver(repo, HOOK, '.legacy'),
    ],
    husky: [
      {
        'web/hooks/pre-commit':
          'ran check\n[ ! -x .git/hooks/pre-commit ] || .git/hooks/pre-commit\n',
      },
      ['husky', 'web/hooks'],
      (repo) => {
        repo.git('config', '--unset', 'core.hooksPath');
        repo.git('config', 'hookd.previoushookspath', 'web/hooks/_');
        repo.git('config', 'hookd.config', 'web/hooks');
        installOver(repo, HOOK, '.legacy');
      },
    ],
    'a tracked folder': [
      { ...localHooks([]), '.githooks/pre-commit': script('ran check') },
      ['git', 'config', 'core.hooksPath', '.githooks'],
      (repo) => installOver(repo, '.githooks/pre-commit', '.legacy'),
    ],
  };
  for (const [name, [files, installer, installOld]] of Object.entries(cases)) {
    for (const installsAgain of [false, true]) {
      const repo = must(team.repo(files), installer);
      const before = hookState(repo);
      installOld(repo);
      if (installsAgain) {
        t.equal(repo.install().hookd('doctor').code, 0, `${name}: installed again`);
      }
      t.strictSame(commit(repo), ['check'], name);
      repo.hookd('uninstall');
      t.strictSame(
        [hookState(repo), repo.git('status', '--porcelain')],
        [before, ''],
        `${name}: restored`,
      );
    }
  }
});
