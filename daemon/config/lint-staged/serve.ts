// How hookd serves the calls to lint-staged in other formats' commands. A step that is only the call
// is replaced by lint-staged's own steps. Any other script still runs in its shell, with the call
// redirected to hookd, which starts a nested run with the folder and variables of that moment.

import { inFolder, type RepoContext } from '../../git/repository.js';
import { inlineScriptOf, withPrefix } from '../../runners/calls/find.js';
import { prefixForRun } from '../../runners/calls/prefix.js';
import { patchEnvironment } from '../../system/context.js';
import { HookdError } from '../../system/errors.js';
import type { ReadRequest } from '../format.js';
import type { Plan, ProgramAction, Step, Trigger } from '../model.js';
import { callsBehind, resemblesCall } from './invocation.js';
import { findMentions, reachableCalls, soleCommand } from './script.js';

/** The same plan, with hookd serving the calls to lint-staged in its commands. */
export async function serveLintStaged(
  plan: Plan,
  context: RepoContext,
  trigger: Trigger,
): Promise<Plan> {
  let result = plan;
  for (const step of plan.steps) {
    const { action } = step;
    if (
      action.kind !== 'program' ||
      action.passFiles !== false ||
      action.environment ||
      step.skip !== undefined
    ) {
      continue;
    }
    const inside = inFolder(context, step.dir);
    const own = { ...inside, env: patchEnvironment(inside.env, step.env) };
    const found = findCalls(action, own);
    if (!found) continue;

    const { planCall, UNREAD_CONFIG } = await import('./call.js');
    const [first = []] = found.calls;
    if (found.isSole && isReplaceable(step, plan, trigger)) {
      const served = await planCall(own, first, trigger.codeLoading);
      result = served
        ? splice(result, step.key, served)
        : withChanges(result, step, { failsOnOutput: UNREAD_CONFIG });
      continue;
    }
    // Only warming has a use for them in advance, and the folder is a guess.
    const expected =
      trigger.event === '*'
        ? await planCall(own, first, trigger.codeLoading).catch(unlessExpected)
        : undefined;
    result = withChanges(result, step, {
      action: { ...action, entry: found.redirected, args: [], template: undefined },
      nested: expected?.steps ?? [],
      startsRun: resemblesCall,
    });
  }
  return result;
}

/** While reading: record which lint-staged configs these shell scripts use. */
export async function noteLintStaged(
  request: ReadRequest,
  scripts: readonly string[],
): Promise<void> {
  for (const words of scripts.flatMap((script) =>
    reachableCalls(script, request.context.repo.root),
  )) {
    const { resolveCall } = await import('./call.js');
    // A fault in one is for the run that calls it to report, and must not stop other hooks.
    const call = await resolveCall(request.context, words).catch(unlessExpected);
    for (const { file } of call?.search.configs ?? []) {
      request.inputs.watch(file);
      request.use?.(file);
    }
  }
}

function findCalls(
  action: ProgramAction,
  { cwd, repo }: RepoContext,
): { calls: string[][]; isSole: boolean; redirected: readonly string[] } | undefined {
  const argv = [...(action.template?.([]) ?? [...action.entry, ...action.args])];
  const prefix = prefixForRun(repo.root);
  const inline = inlineScriptOf(argv);
  if (!inline) {
    if (resemblesCall(argv, cwd)) {
      return { calls: [argv], isSole: true, redirected: [...prefix, ...argv] };
    }
    // A call inside a package script is redirected when the daemon follows that script.
    const calls = callsBehind(argv, cwd);
    return calls.length > 0 ? { calls, isSole: false, redirected: argv } : undefined;
  }
  const script = argv[inline.at] ?? '';
  const calls = reachableCalls(script, cwd);
  if (calls.length === 0) return undefined;
  const mentions = findMentions(script, cwd);
  // Words after the script's own name could be passed on by it.
  const mayBeSole = mentions.length > 0 && inline.at === 2 && argv.length <= 4;
  const sole = mayBeSole ? soleCommand(script) : undefined;
  return {
    calls: sole ? [sole] : calls,
    isSole: sole !== undefined,
    redirected: withPrefix(inline, mentions, prefix).argv,
  };
}

/** Steps in its place would lose its conditions, and share the plan's way with unstaged work. */
function isReplaceable(step: Step, { steps, policy }: Plan, { event }: Trigger): boolean {
  const { rules, types, typesOr, excludeTypes, accepts } = step.filter;
  if (step.onTurn || accepts) return false;
  const isUnconditional =
    step.alwaysRun ||
    (!step.source && [rules, types, typesOr, excludeTypes].every(({ length }) => length === 0));
  const isCommit = event === 'pre-commit' || (event === '*' && step.events.includes('pre-commit'));
  return (
    isUnconditional && isCommit && (policy.hideUnstaged || steps.length === 1 || event === '*')
  );
}

function withChanges(plan: Plan, { key }: Step, changes: Partial<Step>): Plan {
  const steps = plan.steps.map((step) => (step.key === key ? { ...step, ...changes } : step));
  return { ...plan, steps };
}

function splice(plan: Plan, key: string, served: Plan): Plan {
  const keyOf = (inner: string): string => `${key}>${inner}`;
  const keys = served.steps.map((step) => keyOf(step.key));
  const rewire = (list: readonly string[]): string[] =>
    list.flatMap((each) => (each === key ? keys : each));
  const steps = plan.steps.flatMap((outer): Step[] => {
    if (outer.key !== key) {
      return [{ ...outer, after: rewire(outer.after), needs: rewire(outer.needs) }];
    }
    const { groups, events, interactive, timeoutMs, failFast, warnOnly, failureMessage } = outer;
    return served.steps.map((step) => ({
      ...step,
      ...{ groups, events, interactive, timeoutMs, failFast, warnOnly, failureMessage },
      key: keyOf(step.key),
      stagingUnit: step.stagingUnit && keyOf(step.stagingUnit),
      aliases: [...new Set([...step.aliases, outer.id, ...outer.aliases])],
      // The same object, since a config's functions may yet change it.
      env: Object.assign(step.env, { ...outer.env, ...step.env }),
      after: [...outer.after, ...step.after.map(keyOf)],
      needs: [...outer.needs, ...step.needs.map(keyOf)],
    }));
  });
  const { refuseEmpty, quiet } = served.policy;
  const policy =
    plan.steps.length === 1
      ? {
          ...plan.policy,
          ...served.policy,
          mustBeStaged: plan.policy.mustBeStaged,
          quiet: quiet || plan.policy.quiet,
        }
      : { ...plan.policy, refuseEmpty };
  return { ...plan, steps, policy };
}

function unlessExpected(error: unknown): undefined {
  if (!(error instanceof HookdError)) throw error;
}
