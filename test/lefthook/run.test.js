// `hookd run` beside `lefthook run`.
import t from 'tap';
import { besideLefthook, config } from './peer.js';

const side = besideLefthook(t);

/** Run either tool, and say whether it passed and what ran. */
function run(repo, isHookd, ...args) {
  const { code } = isHookd ? repo.hookd('run', ...args) : repo.run(['lefthook', 'run', ...args]);
  return [code === 0 ? 'passed' : 'failed', ...repo.log()];
}

t.test("a hook's name wins over a job's", async (t) => {
  const files = config({
    'pre-commit': { jobs: [{ name: 'lint', run: 'rec job' }] },
    lint: { jobs: [{ run: 'rec hook' }] },
  });
  side.agree(t, files, (repo, isHookd) => run(repo.stage({ a: '' }), isHookd, 'lint'), [
    'passed',
    '[hook]',
  ]);
});
