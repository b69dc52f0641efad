// From each real manager to hookd and back, with dependencies installed again on the way.
import fs from 'node:fs';
import t from 'tap';
import { localHooks } from '../support/sandbox.js';
import { needs, pythonTools } from '../support/tools.js';
import { commit, hookState, json, must, ran, Team } from './support.js';

const EVENTS = ['pre-commit', 'commit-msg', 'pre-push'];
const each = (make) => Object.fromEntries(EVENTS.map(make));
const commands = each((event) => [event, `ran ${event}`]);
const noPython = needs('python3');
const team = new Team(t, { bins: noPython.skip ? [] : [await pythonTools()] });
const remote = team.sandbox.repo(undefined, { name: 'remote.git', init: ['--bare'] });

function withNpm(devDependencies, manifest, files = {}) {
  const allowScripts = Object.fromEntries(Object.keys(devDependencies).map((name) => [name, true]));
  return {
    files: { 'package.json': json({ devDependencies, allowScripts, ...manifest }), ...files },
    install(repo) {
      fs.rmSync(repo.path('node_modules'), { recursive: true, force: true });
      must(repo, ['npm', 'install', '--no-package-lock', '--no-audit', '--prefer-offline']);
    },
  };
}

function withPython(tool) {
  const hooks = EVENTS.map((id) => ({
    id,
    entry: `ran ${id}`,
    stages: [id],
    pass_filenames: false,
  }));
  return {
    options: noPython,
    files: localHooks(hooks, { default_install_hook_types: EVENTS }),
    install: (repo) => must(repo, [tool, 'install']),
  };
}

const TOOLS = {
  'pre-commit': withPython('pre-commit'),
  prek: withPython('prek'),
  lefthook: withNpm(
    { lefthook: '2.2.4' },
    { scripts: { prepare: 'lefthook install' } },
    { 'lefthook.yml': json(each((event) => [event, { jobs: [{ run: `ran ${event}` }] }])) },
  ),
  'husky 9': withNpm(
    { husky: '9.1.7' },
    { scripts: { prepare: 'husky' } },
    each((event) => [`.husky/${event}`, `ran ${event}\n`]),
  ),
  'husky 4': withNpm({ husky: '4.3.8' }, { husky: { hooks: commands } }),
  'simple-git-hooks': withNpm({ 'simple-git-hooks': '2.14.0' }, { 'simple-git-hooks': commands }),
  'simple-git-hooks 2.8, whose hooks have no mark': withNpm(
    { 'simple-git-hooks': '2.8.1' },
    { 'simple-git-hooks': commands },
  ),
  'a tracked folder': withNpm(
    {},
    { scripts: { prepare: 'git config core.hooksPath .githooks' } },
    each((event) => [`.githooks/${event}`, `#!/bin/sh\nran ${event}\n`]),
  ),
};

const countRuns = (repo) =>
  JSON.parse(repo.hookd('history', '--json', '-n', '99').stdout).runs.length;
let pushes = 0;

for (const [name, { files, install, options = {} }] of Object.entries(TOOLS)) {
  const play = (repo, when, byHookd) => {
    const words = commit(repo);
    const { output } = repo.run(['git', 'push', remote.dir, `HEAD:refs/heads/${++pushes}`]);
    const runs = countRuns(repo);
    const seen = {
      ran: [...words, ...ran(repo)],
      byHookd: runs - (repo.runs ?? 0),
      status: repo.git('status', '--porcelain'),
    };
    repo.runs = runs;
    return [
      seen,
      { ran: EVENTS, byHookd: byHookd ? 3 : 0, status: '' },
      when,
      { output: words.output + output },
    ];
  };

  t.test(name, options, async (t) => {
    const repo = team.repo(files);
    install(repo);
    const before = hookState(repo);
    t.strictSame(...play(repo, 'before hookd', false));

    t.match(
      repo.install().hookd('install').stdout,
      /What runs now:\n {2}pre-commit .*\n {2}commit-msg .*\n {2}pre-push .*\nNothing/,
    );
    t.strictSame(...play(repo, 'installed', true));
    install(repo);
    t.strictSame(...play(repo, 'after dependencies are installed again', true));
    t.match(repo.hookd('doctor'), { code: 0, stdout: /shims: pre-commit, commit-msg, pre-push/ });

    t.equal(repo.hookd('uninstall').code, 0);
    t.strictSame(...play(repo, 'uninstalled', false));
    t.strictSame(hookState(repo), before, 'the repository is as it was');
  });

  t.test(`${name}, in a fresh clone`, options, async (t) => {
    const repo = team.repo(files).install();
    install(repo);
    t.strictSame(commit(repo), EVENTS.slice(0, 2), 'the first commit');
    repo.runs = countRuns(repo);
    t.strictSame(...play(repo, 'installed', true));
    t.equal(repo.hookd('uninstall').code, 0);
    t.strictSame(...play(repo, 'uninstalled', false));
  });
}
