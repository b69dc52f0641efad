// `run --all-files` with the hygiene hooks, beside prek.
import { CLI } from '../support/sandbox.js';
import { Arena } from './arena.js';
import { expect, median, ms, printTable, timed } from './measure.js';
import { WORKLOADS } from './workloads.js';

const ROUNDS = 5;

export async function benchAllFiles() {
  const rows = [];
  for (const workload of [WORKLOADS.hygiene, WORKLOADS.large]) {
    const { hookd, prek } = workload.configs;
    const arena = await Arena.open(workload, { hookd, prek });
    try {
      await arena.settle();
      const runs = [
        ['hookd', [process.execPath, CLI], {}],
        ['hookd', [process.execPath, CLI], { HOOKD_NO_DAEMON: '1' }],
        ['prek', ['prek'], {}],
      ];
      const times = runs.map(() => []);
      for (let round = 0; round < ROUNDS; round++) {
        runs.forEach(([tool, argv, env], index) => {
          const run = timed(() =>
            arena.repos.get(tool).run([...argv, 'run', '--all-files'], { env }),
          );
          expect(run.result, 0, tool);
          times[index].push(run.ms);
        });
      }
      rows.push([workload.tracked, ...times.map((values) => ms(median(values)))]);
    } finally {
      await arena.close();
    }
  }
  printTable(['Files', 'hookd', 'hookd with no daemon', 'prek'], rows);
  return true;
}
