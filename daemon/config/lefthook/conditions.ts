import type { Hook } from '../../../api-schema/config/lefthook.js';
import { compileGlob } from '../../files/glob.js';
import { checkedOutBranch } from '../../git/queries.js';
import type { RepoContext } from '../../git/repository.js';
import { headIsMerge, operationInProgress } from '../../git/state.js';
import { spawn } from '../../system/process/spawn.js';
import type { Warn } from '../document/check.js';
import type { Place } from '../document/place.js';
import { compiledAt } from './filter.js';
import { isMap, placeOf } from './places.js';

const STATES = ['merge', 'rebase', 'merge-commit'];

type Test =
  | { kind: 'always' }
  | { kind: 'state'; state: string }
  | { kind: 'ref'; text: string; regex: RegExp }
  | { kind: 'run'; command: string };

/** The `skip` and `only` of a hook, group or job. Each is met when any of its tests is. */
export interface Condition {
  skip: readonly Test[];
  only?: readonly Test[];
}

export function conditionOf(owner: Pick<Hook, 'skip' | 'only'>, warn: Warn): Condition {
  const tests = (key: 'skip' | 'only'): Test[] | undefined =>
    owner[key] === undefined ? undefined : testsAt(placeOf(owner, key), warn);
  return { skip: tests('skip') ?? [], only: tests('only') };
}

/** Whether it skips whatever state the repository is in. */
export function alwaysSkips({ skip, only }: Condition): boolean {
  return skip.some((test) => test.kind === 'always') || only?.length === 0;
}

export function runsCommands({ skip, only = [] }: Condition): boolean {
  return [...skip, ...only].some((test) => test.kind === 'run');
}

/** Checks conditions for one run, each of them once. */
export class ConditionChecker {
  readonly #verdicts = new Map<Condition, Promise<boolean>>();
  #headIsMerge: Promise<boolean> | undefined;
  #branch: Promise<string | undefined> | undefined;

  async anySkips(context: RepoContext, conditions: readonly Condition[]): Promise<boolean> {
    for (const condition of conditions) {
      const verdict = this.#verdicts.get(condition) ?? this.#skips(context, condition);
      this.#verdicts.set(condition, verdict);
      if (await verdict) return true;
    }
    return false;
  }

  async #skips(context: RepoContext, { skip, only }: Condition): Promise<boolean> {
    const isMet = async (tests: readonly Test[]): Promise<boolean> => {
      for (const test of tests) if (await this.#passes(context, test)) return true;
      return false;
    };
    return (await isMet(skip)) || (only !== undefined && !(await isMet(only)));
  }

  async #passes(context: RepoContext, test: Test): Promise<boolean> {
    switch (test.kind) {
      case 'always':
        return true;
      case 'run':
        return (
          (await spawn(context, ['sh', '-c', test.command], { maxBytes: 1024 })).exitCode === 0
        );
      case 'ref': {
        const branch = (await (this.#branch ??= checkedOutBranch(context))) ?? '';
        return branch === test.text || test.regex.test(branch);
      }
      case 'state': {
        const operation = operationInProgress(context);
        if (operation || test.state !== 'merge-commit') return operation === test.state;
        return (this.#headIsMerge ??= headIsMerge(context));
      }
    }
  }
}

// Read as written, because to lefthook a `yes` is a word and not a boolean.
function testsAt(place: Place, warn: Warn): Test[] {
  const { value } = place;
  if (typeof value === 'boolean') return value ? [{ kind: 'always' }] : [];
  if (isMap(value)) {
    warn(place.say('never met, as in lefthook. Start each condition with `- `.'));
    return [];
  }
  const items = Array.isArray(value) ? value.map((_, index) => place.at(index)) : [place];
  return items.flatMap((item) => testsOfItem(item, warn));
}

function testsOfItem(place: Place, warn: Warn): Test[] {
  const { value } = place;
  if (typeof value === 'string' && STATES.includes(value)) return [{ kind: 'state', state: value }];
  const { ref, run } = isMap(value) ? value : ({} as Record<string, unknown>);
  const tests: Test[] = [];
  if (typeof ref === 'string') {
    const { regex } = compiledAt(place.at('ref'), () => compileGlob(ref, 'gobwas'));
    tests.push({ kind: 'ref', text: ref, regex });
  }
  if (typeof run === 'string' && run !== '') tests.push({ kind: 'run', command: run });
  if (tests.length === 0) {
    const advice =
      typeof value === 'string' && /^(yes|no|on|off)$/i.test(value)
        ? `To lefthook \`${value}\` is only a word: write true or false.`
        : `Use ${STATES.join(', ')}, or \`ref\` or \`run\` with a text.`;
    warn(place.say(`never met. ${advice}`));
  }
  return tests;
}
