import { setTimeout as sleep } from 'node:timers/promises';
import { isPerFile } from '../builtins/catalog.js';
import { runBuiltins, type BuiltinRequest } from '../builtins/run.js';

const ROUNDS = 100;
const PAUSE_MS = 100;
const BUDGET_MS = 300;

/**
 * Repeats a commit's built-ins once the commit is over. V8 optimises code only after many runs,
 * and would otherwise do so in the middle of each of the next few dozen commits.
 */
export class Practice {
  readonly #done = new Set<string>();

  /** `requests` must hold their files' content. */
  note(requests: readonly BuiltinRequest[]): void {
    const fresh = requests.filter(({ id, args }) => isPerFile(id, args) && !this.#done.has(id));
    for (const { id } of fresh) this.#done.add(id);
    if (fresh.length > 0) repeat(fresh).catch(() => undefined);
  }
}

async function repeat(requests: readonly BuiltinRequest[]): Promise<void> {
  await sleep(PAUSE_MS, undefined, { ref: false });
  for (let [round, spent] = [0, 0]; round < ROUNDS && spent < BUDGET_MS; round++) {
    for (const pass of await runBuiltins(requests)) spent += pass?.durationMs ?? 0;
    await sleep(0, undefined, { ref: false });
  }
}
