import t from 'tap';
import { seen } from '../support/hooks.js';
import { inBothModes, localHooks } from '../support/sandbox.js';

const LINT = '#!/bin/sh\nprintf "%s\\0" "$@" >> .git/seen\n! grep -f rules "$@"\n';

inBothModes(t, async (t, sandbox) => {
  const hook = { entry: './lint', files: 'txt$', require_serial: true };
  const repo = sandbox
    .repo({
      ...localHooks([
        { id: 'declared', ...hook },
        { id: 'undeclared', ...hook },
      ]),
      'hookd.yaml': 'overrides: {declared: {cache: {inputs: [rules, "conf/*.ini"]}}}\n',
      ...{ lint: LINT, rules: 'bad\n', 'conf/a.ini': '', 'a.txt': 'a\n', 'b.txt': 'b\n' },
    })
    .install();
  const run = (id = 'declared') => {
    const [{ status, runner }] = JSON.parse(repo.hookd('run', id, '-a', '--json').stdout).steps;
    return [status, runner, ...seen(repo)].join(' ');
  };
  const everything = 'passed process a.txt b.txt';

  t.equal(run(), everything);
  t.equal(run(), 'passed cached');
  t.same([run('undeclared'), run('undeclared')], [everything, everything]);

  repo.write({ 'b.txt': 'bad\n' });
  t.same([run(), run()], Array(2).fill('failed process b.txt'), 'a failure is not cached');
  repo.write({ 'b.txt': 'b\n' });
  t.equal(run(), 'passed cached', 'content decides');

  for (const change of [{ rules: 'worse\n' }, { 'conf/a.ini': 'x' }, { lint: `${LINT}\n` }]) {
    repo.write(change);
    t.equal(run(), everything, `after a change to ${Object.keys(change)}`);
  }

  const script = sandbox.repo(
    {
      'lefthook.yml': 'pre-commit: {commands: {lint: {run: "./lint {staged_files}"}}}\n',
      'hookd.yaml': 'overrides: {lint: {cache: true}}\n',
      lint: '#!/bin/sh\n',
    },
    { name: 'script' },
  );
  t.equal(script.install().stage({ a: '' }).hookd('run').code, 0);
  t.equal(script.write({ lint: '#!/bin/sh\nexit 1\n' }).commit().code, 1, 'a script in a line');

  const fixer = sandbox.repo(
    {
      'lefthook.yml': 'pre-commit: {commands: {fmt: {run: "false", stage_fixed: true}}}\n',
      'hookd.yaml': 'overrides: {fmt: {cache: {inputs: []}}}\n',
    },
    { name: 'fixer' },
  );
  t.equal(fixer.install().stage({ a: '' }).hookd('check').code, 1);
  t.equal(fixer.commit().code, 1, 'a failure in the snapshot is no pass for the commit');
});
