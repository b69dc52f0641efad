import { once } from 'node:events';
import { spawn } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import t from 'tap';
import { CLI, inBothModes, waitFor } from '../support/sandbox.js';
import { onTerminal } from '../support/terminal.js';
import { needs } from '../support/tools.js';

const COMMIT = ['git', 'commit', '-qm', 'x'];

inBothModes(t, async (t, sandbox) => {
  const make = (name, config) =>
    sandbox
      .repo({ 'lefthook.yml': JSON.stringify(config) }, { name })
      .install()
      .stage({ a: '' });

  for (const [name, options, start] of [
    ['no terminal', {}, (repo) => repo.start(COMMIT)],
    ['a terminal', needs('python3'), (repo) => onTerminal(repo, COMMIT)],
  ]) {
    t.test(`a job left in the background outlives hookd, with ${name}`, options, async (t) => {
      const wait = 'while [ -d .git ] && [ ! -e .git/go ]; do sleep 0.05; done';
      const run = `(${wait}; seq 100000 && echo more >&2 && touch .git/survived) &`;
      const repo = make(name, { 'post-commit': { jobs: [{ run }] } });
      t.equal((await start(repo).done).code, 0);
      repo.hookd('stop');
      repo.write({ '.git/go': '' });
      await t.resolves(waitFor(() => repo.exists('.git/survived')));
    });
  }

  for (const [name, argv] of Object.entries({
    commit: COMMIT,
    run: [process.execPath, CLI, 'run', 'pre-commit'],
  })) {
    t.test(`a followed hook waits for a slow reader of \`${name}\``, async (t) => {
      const bytes = 48_000_000;
      const run = `touch .git/began; head -c ${bytes} /dev/zero; touch .git/ended`;
      const repo = make(name, { 'pre-commit': { follow: true, jobs: [{ name: 'loud', run }] } });
      const child = spawn('sh', ['-c', 'exec "$@" 2>&1', 'sh', ...argv], {
        cwd: repo.dir,
        env: sandbox.env,
        stdio: ['ignore', 'pipe', 'ignore'],
      });
      const exited = once(child, 'exit');
      await waitFor(() => repo.exists('.git/began'));
      await sleep(1000);
      t.notOk(repo.exists('.git/ended'), 'it is held up');

      let zeros = 0;
      for await (const chunk of child.stdout) {
        zeros += chunk.toString('latin1').replace(/[^\0]+/g, '').length;
      }
      t.same([zeros, await exited], [bytes, [0, null]], 'and all of its output comes, once');
    });
  }
});
