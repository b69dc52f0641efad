// What pinned tools add to a warm commit of ten hooks.
import { Arena } from './arena.js';
import { median, ms, printTable } from './measure.js';
import { WORKLOADS } from './workloads.js';

const GOAL_MS = 2;
const WARM_UP = 5;
// The difference is small beside the spread of a commit, so it takes many to see it.
const ROUNDS = 150;

const tools = { node: { version: '22.11.0' }, eslint: { version: '9.14.0' } };

/** Returns whether the goal was reached. */
export async function benchPins() {
  const { hookd } = WORKLOADS.noop.configs;
  const pinned = { ...hookd, 'toolchain.json': JSON.stringify({ schema: 'v1', tools }) };
  const configs = { hookd, 'hookd, pinned': pinned };
  const arena = await Arena.open(WORKLOADS.noop, configs);
  const pairs = [];
  try {
    for (let round = -WARM_UP; round < ROUNDS; round++) {
      if (round === 0) await arena.settle();
      const order = round % 2 ? Object.keys(configs) : Object.keys(configs).reverse();
      const times = Object.fromEntries(order.map((tool) => [tool, arena.commit(tool)]));
      if (round >= 0) pairs.push([times.hookd, times['hookd, pinned']]);
    }
  } finally {
    await arena.close();
  }
  const added = median(pairs.map(([without, withPins]) => withPins - without));
  const commits = [0, 1].map((side) => ms(median(pairs.map((pair) => pair[side]))));
  printTable(
    ['Commit without pins', 'With Node and ESLint pinned', 'Added', 'Goal'],
    [[...commits, ms(added), `under ${GOAL_MS} ms${added < GOAL_MS ? '' : ' (missed)'}`]],
  );
  return added < GOAL_MS;
}
