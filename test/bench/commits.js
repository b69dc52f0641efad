// The time each tool adds to a real `git commit`.
import { call } from '../support/rpc.js';
import { Arena, NO_HOOKS } from './arena.js';
import { median, ms, printTable } from './measure.js';
import { WORKLOADS } from './workloads.js';

const ROUNDS = 21;
const WARM_UP = 3;
const COLD_ROUNDS = 3;

/** The tools that read the same config. The lead is over the fastest of them. */
const PEERS_OF = {
  hookd: ['prek', 'pre-commit'],
  'hookd, lefthook config': ['lefthook'],
  'hookd, lint-staged config': ['lint-staged'],
};

/** Returns whether every lead was reached. */
export async function benchCommits(names, rounds) {
  const results = [];
  for (const name of names) {
    console.error(`Measuring ${name}...`);
    const arena = await Arena.open(WORKLOADS[name]);
    try {
      results.push({
        name,
        lead: WORKLOADS[name].lead,
        ...(await measure(arena, rounds ?? WORKLOADS[name].rounds ?? ROUNDS)),
      });
    } finally {
      await arena.close();
    }
  }

  const peers = ['prek', 'lefthook', 'lint-staged', 'pre-commit'];
  const rows = results.flatMap(({ name, lead, added }) => {
    return Object.keys(added)
      .filter((tool) => tool in PEERS_OF)
      .map((tool) => ({
        label: name + tool.slice('hookd'.length),
        own: added[tool],
        added,
        lead,
        ratio: Math.min(...PEERS_OF[tool].map((peer) => added[peer])) / added[tool],
      }));
  });
  printTable(
    ['Workload', 'hookd', ...peers, 'Lead', 'Floor'],
    rows.map(({ label, own, added, lead, ratio }) => [
      ...[label, ms(own), ...peers.map((peer) => (peer in added ? ms(added[peer]) : ''))],
      ...[`${ratio.toFixed(1)}x`, `${lead}x${ratio < lead ? ' (missed)' : ''}`],
    ]),
  );
  printTable(
    [
      'Workload',
      'Commit with no hooks',
      'Added with no daemon',
      'Added just after `hookd start`',
      'Daemon memory',
      'Warm tools',
    ],
    results.map(({ name, base, noDaemon, first, memory }) => [
      name,
      ms(base),
      ms(noDaemon),
      ms(first),
      ...memory.map((bytes) => `${Math.round(bytes / 2 ** 20)} MB`),
    ]),
  );
  return rows.every(({ ratio, lead }) => ratio >= lead);
}

async function measure(arena, rounds) {
  const tools = [...arena.repos.keys()];
  const times = Object.fromEntries(tools.map((tool) => [tool, []]));
  for (let round = -WARM_UP; round < rounds; round++) {
    if (round === 0) await arena.settle();
    // The tools take turns, and each round another goes first.
    for (let turn = 0; turn < tools.length; turn++) {
      const tool = tools[(turn + round + WARM_UP) % tools.length];
      const time = arena.commit(tool);
      if (round >= 0) times[tool].push(time);
    }
  }
  const base = median(times[NO_HOOKS]);
  const added = Object.fromEntries(
    tools.slice(1).map((tool) => [tool, median(times[tool]) - base]),
  );

  await arena.settle();
  const repo = arena.repos.get('hookd');
  const status = await call(arena.sandbox, 'daemon.status');
  const own = status.tools.filter((tool) => tool.repository === repo.dir);
  const memory = [status.memoryBytes, own.reduce((sum, tool) => sum + tool.memoryBytes, 0)];
  const cold = (commit) => median(Array.from({ length: COLD_ROUNDS }, commit)) - base;
  const noDaemon = cold(() => arena.commit('hookd', { HOOKD_NO_DAEMON: '1' }));
  const first = cold(() => {
    for (const command of ['stop', 'start']) repo.hookd(command);
    return arena.commit('hookd');
  });
  return { base, added, noDaemon, first, memory };
}
