import path from 'node:path';
import { playOnce } from './cache.js';
import { asStored } from './script.js';
import { outcomeOf, same } from './outcome.js';

const NO_EDITS = { staged: [], unstaged: [], intend: [] };

/** One action, played from the same state under both managers, as the allowed differences see it. */
export class Situation {
  #original;
  #detour = [];
  /** Intent-to-add entries that a detour took out of the index. They are expected to stay. */
  intended = [];

  constructor({ scenario, script, config, position, ours, theirs }, original) {
    this.#original = original;
    this.position = position;
    this.scenario = scenario;
    this.script = script;
    this.config = config;
    this.command = script.actions[position].command;
    this.commits = ours.commits;
    this.step = ours.steps[position];
    this.theirStep = theirs.steps[position];
    this.before = this.step.before;
    this.found = outcomeOf(this.step, ours.commits, config);
    this.expected = outcomeOf(this.theirStep, theirs.commits, config);
  }

  /** What git would store of `file`, a `{mode, text}` or nothing, under this name. */
  stored(name, file) {
    if (!file || file.mode === '120000') return file;
    return { ...file, text: asStored(this.scenario.repository, name, file.text) };
  }

  /** The name from the root of the file in an entry of `given`. */
  nameOf({ cwd, name }) {
    if (name === undefined) return undefined;
    return path.posix
      .join(name.startsWith('<top>') ? '' : cwd, Buffer.from(name, 'latin1').toString())
      .replace('<top>/', '');
  }

  get refsBefore() {
    return Object.fromEntries(
      Object.entries(this.before.refs).map(([ref, id]) => [ref, this.commits[id]]),
    );
  }

  hasDetour(subcommand) {
    return this.#detour.some((args) => args.includes(subcommand));
  }

  /** The names that the user has had git ignore so far. */
  get ignored() {
    return this.script.actions.slice(0, this.position + 1).flatMap(({ untrack }) => untrack ?? []);
  }

  get head() {
    return this.commits[this.before.refs.main]?.files ?? {};
  }

  /** The index that hooks see, which under `commit -a` and `commit PATH` is a temporary one. */
  get staged() {
    const { command, before } = this;
    const isAll = command.includes('-a');
    const added = isAll
      ? Object.keys(before.index)
      : command.includes('--')
        ? command.slice(-1)
        : [];
    const entries = Object.entries({
      ...(added.length > 0 && !isAll ? this.head : before.index),
      ...Object.fromEntries(added.map((name) => [name, this.stored(name, before.tree[name])])),
    });
    return Object.fromEntries(entries.filter(([, file]) => file && file.mode !== 'intent to add'));
  }

  /** The files with unstaged changes. */
  get unstaged() {
    const { staged, before } = this;
    return Object.keys(staged).filter(
      (name) => !same(staged[name], this.stored(name, before.tree[name])),
    );
  }

  /** Those of them whose changes the original tool sets aside. */
  get hidden() {
    const { format, config } = this.scenario;
    if (format === 'pre-commit' || config.flag === '--hide-unstaged') return this.unstaged;
    if (this.command[0] !== 'commit') return [];
    return this.unstaged.filter((name) => !same(this.staged[name], this.head[name]));
  }

  /** The outcome of another script's last action under the original tool. `step` has its output. */
  async askOriginal(script) {
    const { steps, commits } = await playOnce(script, this.#original);
    return { ...outcomeOf(steps.at(-1), commits, this.config), step: steps.at(-1) };
  }

  /**
   * Expect what the original tool does if the user first runs these git commands, and those of any
   * earlier call. They take away whatever it cannot cope with.
   */
  async expectAfter(...commands) {
    this.#detour.push(...commands.map((args) => ['-c', 'core.hooksPath=/dev/null', ...args]));
    const [first, ...rest] = [...this.#detour, this.command];
    const actions = [
      ...this.script.actions.slice(0, this.position),
      { ...this.script.actions[this.position], command: first },
      ...rest.map((command) => ({ ...NO_EDITS, command })),
    ];
    const { step, ...outcome } = await this.askOriginal({ ...this.script, actions });
    Object.assign(this.expected, outcome);
    for (const name of this.intended) this.expected.index[name] ??= this.before.index[name];
    this.theirStep = step;
  }
}
