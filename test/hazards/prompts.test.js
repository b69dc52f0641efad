// Hooks that open the terminal, though nothing in their config or their own script says so.
import t from 'tap';
import { paused, pauser, shell } from '../support/hooks.js';
import { CLI, inBothModes, isRunning, localHooks, waitFor } from '../support/sandbox.js';
import { onTerminal } from '../support/terminal.js';
import { needs } from '../support/tools.js';

const GETPASS = `python3 -c 'import getpass, sys; sys.exit(getpass.getpass(sys.argv[1] + ": ") != sys.argv[2])'`;
const lefthook = (hook) => ({ 'lefthook.yml': JSON.stringify({ 'pre-commit': hook }) });

/**
 * Run a command as a user's shell would. Afterwards the shell says whether the terminal's settings
 * changed, and runs `after`.
 */
function session(repo, { command = 'git commit -qm x', after = '', env } = {}) {
  const script = `trap : INT; before=$(stty -g); ${command}; echo "code $?"
    until [ "$(stty -g)" = "$before" ]; do sleep 0.05; done; echo same settings; ${after}`;
  // Hooks name the terminal through this variable, which hookd cannot see through.
  const child = onTerminal(repo, ['sh', '-c', script], { env: { T: '/dev/tty', ...env } });
  child.shows = (text) =>
    waitFor(() => child.output.includes(text)).catch(() => {
      // Closing the terminal ends whatever is waiting on it.
      child.stdin.end();
      throw new Error(`The terminal never showed "${text}", only: ${child.output}`);
    });
  child.answer = async (question, keys) => {
    await child.shows(question);
    child.stdin.write(keys);
  };
  child.ended = async () => {
    await child.shows('same settings');
    return (await child.done).output;
  };
  return child;
}

t.test('prompts', needs('python3'), async (t) => {
  inBothModes(t, async (t, sandbox, mode) => {
    let count = 0;
    const make = (files) =>
      sandbox
        .repo(files, { name: `repo${count++}` })
        .install()
        .stage({ a: 'staged\n' })
        .write({ a: 'edited\n' });

    t.test('a passphrase is read without echo, and nothing is drawn over its prompt', async (t) => {
      const line = `sleep 0.5; ${GETPASS} Passphrase s3cret`;
      const repo = make(localHooks([shell('ask', line)]));
      for (const [keys, code, options] of [
        ['wrong\r', 1],
        ['s3crex\x7ft\r', 0, { command: `'${process.execPath}' '${CLI}' run` }],
        ['s3cret\r', 0],
      ]) {
        const user = session(repo, options);
        await user.shows('Passphrase: ');
        // Long enough for the progress display to have been redrawn.
        await new Promise((resolve) => setTimeout(resolve, 450));
        t.match(user.output, /Passphrase: $/);
        user.stdin.write(keys);
        const output = await user.ended();
        t.match(output, `code ${code}`);
        t.notMatch(output, /s3cre|wrong/);
      }
      t.equal(repo.read('a'), 'edited\n');
      if (mode === 'daemon') {
        t.match(repo.hookd('logs').stdout, /passed/, 'the runs stayed in the daemon');
      }
    });

    t.test('a question on standard error, deep in a husky script', async (t) => {
      const repo = make({
        '.husky/pre-commit': 'sh outer\n',
        outer: 'bash inner\n',
        inner: 'exec <$T; read -p "Sure? " a; read -p "Really? " b; test "$a $b" = "yes very"\n',
      });
      const user = session(repo);
      await user.answer('Sure? ', 'yes\r');
      await user.answer('Really? ', 'very\r');
      t.match(await user.ended(), /yes\r\n[^]*very\r\n[^]*code 0/);
    });

    t.test('ssh-keygen', needs('ssh-keygen'), async (t) => {
      const repo = make(lefthook({ jobs: [{ run: 'ssh-keygen -y -f ../key' }] }));
      repo.run(['ssh-keygen', '-q', '-t', 'ed25519', '-a', '1', '-N', 'sesame', '-f', '../key']);
      const user = session(repo);
      await user.answer('Enter passphrase', 'sesame\r');
      t.match(await user.ended(), 'code 0');
    });

    t.test("GPG_TTY names the hook's own terminal, and a signal is still reported", async (t) => {
      const line = 'printf "PIN: " >$GPG_TTY; read pin <$GPG_TTY; kill -$pin $$';
      const repo = make(localHooks([shell('ask', `test $GPG_TTY != $OUTER && { ${line}; }`)]));
      const user = session(repo, { command: 'OUTER=$(tty) GPG_TTY=$(tty) git commit -qm x' });
      await user.answer('PIN: ', '9\r');
      t.match(await user.ended(), /exit code: -9[^]*code 1/);
    });

    t.test('parallel hooks take turns', async (t) => {
      const jobs = ['One', 'Two'].map((name) => ({ name, run: `${GETPASS} Key${name} ${name}` }));
      const user = session(make(lefthook({ parallel: true, jobs })));
      const asked = () => [...user.output.matchAll(/Key(\w+): /g)].map(([, name]) => name);
      for (const turn of [1, 2]) {
        await waitFor(() => asked().length >= turn);
        await new Promise((resolve) => setTimeout(resolve, 300));
        t.equal(asked().length, turn);
        user.stdin.write(`${asked().at(-1)}\r`);
      }
      t.match(await user.ended(), 'code 0');
    });

    t.test('keys typed ahead are left for the shell', async (t) => {
      const repo = make(localHooks([shell('say', 'bash -c "echo hello >$T"'), pauser()]));
      const user = session(repo, {
        command: 'read go; git commit -qm x',
        after: 'head -1 >../ahead',
      });
      user.stdin.write('\rnext command\r');
      await paused(repo);
      repo.write({ '.git/go': '' });
      t.match(await user.ended(), /hello\r\n[^]*code 0/);
      t.equal(repo.read('../ahead'), 'next command\n');
    });

    t.test('Ctrl-C at a prompt cancels the commit', async (t) => {
      const repo = make(localHooks([shell('ask', `echo $$ >.git/pid; ${GETPASS} Passphrase x`)]));
      const user = session(repo);
      await user.answer('Passphrase: ', 'hal\x03');
      t.match(await user.ended(), /code 130[^]*Interrupted|Interrupted[^]*code 130/);
      t.notOk(isRunning(Number(repo.read('.git/pid'))));
      t.equal(repo.read('a'), 'edited\n');
    });

    t.test('the terminal is restored when hookd is killed at a prompt', async (t) => {
      const repo = make(localHooks([shell('ask', `echo $$ >.git/pid; ${GETPASS} Passphrase x`)]));
      const user = session(repo);
      await user.shows('Passphrase: ');
      // Above the hook are its session's leader, the launcher and hookd.
      const parentOf = (pid) => Number(repo.run(['ps', '-o', 'ppid=', '-p', String(pid)]).stdout);
      const hook = Number(repo.read('.git/pid'));
      process.kill(parentOf(parentOf(parentOf(hook))), 'SIGKILL');
      t.match(await user.ended(), /code [1-9]/);
      await waitFor(() => !isRunning(hook));
    });

    t.test('a hook repository that asks for a password is cloned', async (t) => {
      const manifest = [{ id: 'hi', name: 'hi', entry: 'true', language: 'system' }];
      const source = sandbox.repo(
        { '.pre-commit-hooks.yaml': JSON.stringify(manifest) },
        { name: 'hooks' },
      );
      const rev = source.git('rev-parse', 'HEAD').trim();
      const repos = [{ repo: `ssh://host.invalid${source.dir}`, rev, hooks: [{ id: 'hi' }] }];
      const repo = make({ '.pre-commit-config.yaml': JSON.stringify({ repos }) });
      // It stands in for ssh, and runs the remote command here.
      const bin = sandbox.folder('bin').write({
        ssh: `#!/bin/sh\n${GETPASS} Password open || exit 255\nfor last; do :; done; exec sh -c "$last"\n`,
      });
      const user = session(repo, { env: { GIT_SSH_COMMAND: bin.path('ssh') } });
      await user.answer('Password: ', 'open\r');
      t.match(await user.ended(), /hi\.+.*Passed[^]*code 0/);
    });

    t.test('with no terminal, opening it fails at once', async (t) => {
      const repo = make(localHooks([shell('ask', 'read answer <$T')]));
      const git = repo.start(['git', 'commit', '-qm', 'x'], { env: { T: '/dev/tty' } });
      t.match(await git.done, { code: 1, output: /cannot open \/dev\/tty|\/dev\/tty: / });
    });
  });
});
