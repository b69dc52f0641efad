// hookd and the peer, each in its copy of the checkout, taking turns at the same commits.
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { call } from '../../support/rpc.js';
import { CLI, ROOT, Sandbox } from '../../support/sandbox.js';
import { timed } from '../measure.js';
import { copyCheckout, SetupError } from './checkout.js';
import { checkOutParent, resultingTrees, stageChanges } from './history.js';

/** Variables that would turn hooks or the daemon off, lead out of the sandbox, or are `npm run`'s. */
const WITHHELD =
  /^(HOME|CI|SKIP\w*|HUSKY|LEFTHOOK|HOOKD(_HOME|_NO_DAEMON)?|(PREK|PRE_COMMIT)_HOME|GIT_\w+|INIT_CWD|npm_(?!config_(cache|registry)$)\w+)$/;
const LONGEST_WAIT_MS = 60_000;
const IDLE_SAMPLES = 4;

export class Turns {
  #signal;
  #sandbox = new Sandbox(undefined, callersVariables());
  #copies = {};
  #seenRuns = new Set();

  constructor(signal) {
    this.#signal = signal;
  }

  async setUp(dir, peer) {
    if (peer.supply) this.#sandbox.env.PATH += path.delimiter + (await peer.supply());
    const hookd = ['start', 'install', 'install-hooks'].map((word) => [
      process.execPath,
      CLI,
      word,
    ]);
    // hookd takes over from the peer, as it would in a clone that is in use.
    const commands = { peer: peer.install, hookd: [peer.install[0], ...hookd] };
    for (const tool of ['peer', 'hookd']) {
      const copy = copyCheckout(this.#sandbox, dir, `${tool}/${path.basename(dir)}`);
      this.#copies[tool] = copy;
      for (const argv of commands[tool]) {
        const { code, output } = copy.run(argv);
        await this.#wait(0);
        if (code !== 0) throw new SetupError(`\`${argv.join(' ')}\` failed:\n${output}`);
      }
    }
  }

  /** Commit under both tools: `{peer, hookd}`. A pause needs the peer's time, so the peer goes first. */
  async play(commit, { pause, peerFirst }) {
    const early = pause || peerFirst ? await this.#commit('peer', commit) : undefined;
    const hookd = await this.#commit('hookd', commit, pause ? early.ms : 0);
    Object.assign(hookd, { runs: await this.#newRuns(), memoryBytes: await this.#memoryBytes() });
    return { hookd, peer: early ?? (await this.#commit('peer', commit)) };
  }

  close() {
    return this.#sandbox.dispose();
  }

  async #commit(tool, commit, pauseMs = 0) {
    const copy = this.#copies[tool];
    checkOutParent(copy, commit);
    await this.#waitForIdleDaemon();
    stageChanges(copy, commit);
    await this.#wait(pauseMs);
    const { result, ms } = timed(() => copy.run(['git', 'commit', '-q', '-m', commit.message]));
    await this.#wait(0);
    return { passed: result.code === 0, output: result.output, ms, trees: resultingTrees(copy) };
  }

  /** So that work in the background counts against neither tool. */
  async #waitForIdleDaemon() {
    const deadline = Date.now() + LONGEST_WAIT_MS;
    for (let idle = 0; idle < IDLE_SAMPLES && Date.now() < deadline; await this.#wait(50)) {
      const { pid, tools, repositories } = await call(this.#sandbox, 'daemon.status');
      const warming = repositories.some(({ warming }) => warming.state === 'warming');
      await this.#wait(50);
      const pids = [pid, ...tools.map((tool) => tool.pid)].join();
      const { stdout } = this.#copies.hookd.run(['ps', '-o', 'stat=', '-p', pids]);
      idle = warming || stdout.includes('R') ? 0 : idle + 1;
    }
  }

  async #newRuns() {
    const { runs } = await call(this.#sandbox, 'runs.list');
    const ids = runs.map(({ id }) => id).filter((id) => !this.#seenRuns.has(id));
    for (const id of ids) this.#seenRuns.add(id);
    return Promise.all(ids.reverse().map((id) => call(this.#sandbox, 'runs.get', { id })));
  }

  async #memoryBytes() {
    const { memoryBytes, tools } = await call(this.#sandbox, 'daemon.status');
    return tools.reduce((sum, tool) => sum + tool.memoryBytes, memoryBytes);
  }

  /** Rejects once the replay has been interrupted. */
  #wait(ms) {
    return sleep(ms, undefined, { signal: this.#signal });
  }
}

function callersVariables() {
  // `npm run` puts hookd's own ESLint and Prettier on PATH, where they could stand in for the project's.
  const PATH = process.env.PATH.split(path.delimiter)
    .filter((folder) => folder !== path.join(ROOT, 'node_modules/.bin'))
    .join(path.delimiter);
  const kept = Object.entries(process.env).filter(([name]) => !WITHHELD.test(name));
  return { ...Object.fromEntries(kept), PATH };
}
