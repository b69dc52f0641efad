import t from 'tap';
import { paused, pauser, shell } from '../support/hooks.js';
import { inBothModes, isRunning, localHooks, waitFor } from '../support/sandbox.js';
import { onTerminal } from '../support/terminal.js';
import { needs } from '../support/tools.js';

t.test('on a real terminal', needs('python3'), async (t) => {
  inBothModes(t, async (t, sandbox) => {
    const make = (name, hooks, files) =>
      sandbox
        .repo({ ...localHooks(hooks), ...files }, { name })
        .install()
        .stage({ a: 'staged\n' })
        .write({ a: 'edited\n' });
    const commit = ['git', 'commit', '-qm', 'x'];

    t.test('a script that asks on /dev/tty', async (t) => {
      const ask =
        '#!/bin/sh\nprintf "Sure? " >/dev/tty; read answer </dev/tty; test "$answer" = yes\n';
      const repo = make('prompt', [{ id: 'ask', entry: './ask', language: 'script' }], { ask });
      for (const [answer, code] of [
        ['no', 1],
        ['yes', 0],
      ]) {
        const git = onTerminal(repo, commit);
        await waitFor(() => git.output.includes('Sure? '));
        t.equal(repo.read('a'), 'staged\n');
        git.stdin.write(`${answer}\n`);
        t.equal((await git.done).code, code);
        t.equal(repo.read('a'), 'edited\n');
      }
    });

    t.test('Ctrl-C at the prompt of an interactive hook', async (t) => {
      const repo = make('interactive', [shell('ask', 'printf "Sure? "; read answer')], {
        'hookd.yaml': 'overrides: {ask: {interactive: true}}\n',
      });
      const git = onTerminal(repo, commit);
      await waitFor(() => git.output.includes('Sure? '));
      git.stdin.write('\x03');
      t.not((await git.done).code, 0);
      t.equal(repo.read('a'), 'edited\n');
    });

    t.test('colour, live progress, and Ctrl-C twice', async (t) => {
      const slow = pauser();
      slow.entry = slow.entry.replace("'", "'test -t 1 && echo working on a terminal; ");
      const repo = make('progress', [shell('quick', 'true'), slow]);
      const git = onTerminal(repo, commit, { columns: 40 });
      const pid = await paused(repo);
      await waitFor(() => git.output.includes('working on a terminal'));
      t.match(git.output, `quick${'.'.repeat(28)}\x1b[42mPassed`);
      t.match(git.output, /pause\.+\d+\.\d s/);
      git.stdin.write('\x03\x03');
      t.not((await git.done).code, 0);
      t.notOk(isRunning(pid));
      t.equal(repo.read('a'), 'edited\n');
    });
  });
});
