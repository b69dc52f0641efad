import t from 'tap';
import { fold } from '../../dist/daemon/report/fold.js';
import { CLI, localHooks, Sandbox } from '../support/sandbox.js';
import { onTerminal } from '../support/terminal.js';
import { needs } from '../support/tools.js';

const sandbox = new Sandbox(t, { HOOKD_NO_DAEMON: '1', NO_COLOR: '1' });

t.test('lines break between cells and words, and not within a command', async (t) => {
  t.equal(fold('First run `hookd fix --all-files`.', 28), 'First run\n  `hookd fix --all-files`.');
  t.equal(fold('  passed  lint      12 ms  1 file', 24), '  passed  lint  12 ms\n    1 file');
  t.equal(fold('not   a terminal', undefined), 'not   a terminal');
});

t.test('init, help and errors fit 40 columns', needs('python3'), async (t) => {
  const repo = sandbox.repo(localHooks([]));
  repo.write({ 'wrong.yaml': 'repos: [{repo: builtin, hooks: [{id: check-jsno}]}]\n' });
  for (const [expected, ...args] of [
    [0, 'init'],
    [0, '--help'],
    [0, 'run', '--help'],
    [0, 'validate-config', '--help'],
    [1, 'validate-config', 'wrong.yaml'],
    [1, 'run', 'a-hook-that-is-not-there'],
    [2, 'run', '--color', 'sometimes'],
  ]) {
    const run = onTerminal(repo, [process.execPath, CLI, ...args], { columns: 40 });
    const { code, output } = await run.done;
    const wide = output.split('\r\n').filter((line) => line.length > 40);
    t.same([code, wide.filter((line) => !/^ {2}--\S+ <\w+>$/.test(line))], [expected, []]);
  }
});

t.test('a line break in the path of a repository is named', async (t) => {
  const repo = sandbox.repo(undefined, { name: 'two\nlines' });
  t.match(repo.hookd('init'), { code: 1, stderr: /two\\nlines" has a line break in its path/ });
});
