import vm from 'node:vm';
import { errorCode } from '../system/errors.js';
import { passesRule, type PathRule, type Pattern } from './filter.js';

export interface MatchRequest {
  paths: readonly string[];
  /** Each gets the paths below its `dir` that pass its rules, named from there. */
  filters: readonly { dir: string; rules: readonly PathRule[] }[];
  timeoutMs: number;
}

export type MatchResult = { matches: string[][] } | { stuck: { pattern: string; path: string } };

const FEW_PATHS = 100;

// Only code entered through `vm` can be interrupted in the middle of a regex.
const sandbox = vm.createContext({ task: undefined });
const callTask = new vm.Script('task()');

/** Apply users' patterns, giving up on one that backtracks for longer than allowed. */
export function matchPaths({ paths, filters, timeoutMs }: MatchRequest): MatchResult {
  const current = { pattern: '', path: '' };
  const onTest = (pattern: string, path: string): void => {
    current.pattern = pattern;
    current.path = path;
  };
  const task = (): string[][] =>
    filters.map(({ dir, rules }) => {
      const below =
        dir === ''
          ? paths
          : paths.flatMap((p) => (p.startsWith(`${dir}/`) ? p.slice(dir.length + 1) : []));
      if (rules.length === 0) return [...below];
      return below.filter((path) => rules.every((rule) => passesRule(rule, path, onTest)));
    });
  const patterns = filters.flatMap(({ rules }) =>
    rules.flatMap((rule) => [rule.include ?? [], rule.exclude ?? []].flat()),
  );
  // The watchdog is a thread, which takes longer to start than a commit's paths take to match.
  if (patterns.length === 0 || (paths.length <= FEW_PATHS && patterns.every(isQuickToMatch))) {
    return { matches: task() };
  }
  sandbox.task = task;
  try {
    return { matches: callTask.runInContext(sandbox, { timeout: timeoutMs }) as string[][] };
  } catch (error) {
    if (errorCode(error) === 'ERR_SCRIPT_EXECUTION_TIMEOUT') return { stuck: current };
    throw error;
  } finally {
    sandbox.task = undefined;
  }
}

/** It repeats no group and has few choices, so it cannot backtrack far. */
function isQuickToMatch({ regex: { source } }: Pattern): boolean {
  const bare = source.replace(/\\.|\(\?[:=!]/gs, 'x');
  const occurrences = (pattern: RegExp): number => bare.match(pattern)?.length ?? 0;
  return !/\)[*+{]/.test(bare) && occurrences(/[*+{]/g) <= 1 && occurrences(/[?)]/g) <= 6;
}
