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

  const fixer = sandbox.repo(
    {
      'lefthook.yml': 'pre-commit: {commands: {fmt: {run: "false", stage_fixed: true}}}\n',
      'hookd.yaml': 'overrides: {fmt: {cache: {inputs: []}}}\n',
    },
    { name: 'fixer' },
  );
  t.match(fixer.install().stage({ a: '' }).hookd('check').output, 'it only fixes');
  t.equal(fixer.commit().code, 1, 'a step that was skipped has not passed');
});
