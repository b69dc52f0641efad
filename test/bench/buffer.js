// `files.check` of a 100-line buffer, beside ESLint and Prettier started cold on the same file.
import { call } from '../support/rpc.js';
import { Arena } from './arena.js';
import { CONTENT } from './content.js';
import { median, ms, printTable } from './measure.js';
import { WORKLOADS } from './workloads.js';

const ROUNDS = 15;
const GOAL = 10;

export async function benchBuffer() {
  const arena = await Arena.open(WORKLOADS.web, { hookd: WORKLOADS.web.configs.hookd });
  try {
    const repo = arena.repos.get('hookd');
    const path = 'src/file0.js';
    const check = (content) => call(arena.sandbox, 'files.check', { cwd: repo.dir, path, content });
    const refusers = (await check('missing( )')).diagnostics.map(({ hook }) => hook);
    if (String(refusers) !== 'prettier,eslint') {
      throw new Error(`Only ${refusers} refused a bad buffer.`);
    }
    await arena.settle();
    const runners = [
      (round) => check(CONTENT.js(round)),
      () =>
        Promise.all(
          [['prettier', '--check'], ['eslint']].map(
            ([tool, ...args]) => repo.start([`node_modules/.bin/${tool}`, ...args, path]).done,
          ),
        ),
    ];
    const times = [[], []];
    for (let round = 0; round < ROUNDS; round++) {
      for (const [index, runner] of runners.entries()) {
        const started = performance.now();
        await runner(round);
        times[index].push(performance.now() - started);
      }
    }
    const [warm, cold] = times.map(median);
    printTable(
      ['`files.check`', 'Both tools cold, in parallel', 'Lead', 'Goal'],
      [[ms(warm), ms(cold), `${(cold / warm).toFixed(1)}x`, `${GOAL}x`]],
    );
    return cold / warm >= GOAL;
  } finally {
    await arena.close();
  }
}
