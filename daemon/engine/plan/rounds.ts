import path from 'node:path';
import { noConfigError } from '../../config/absent.js';
import { excusesNoConfig } from '../../config/formats.js';
import { loadConfig } from '../../config/load.js';
import type { Config, CodeLoading, Step, Trigger } from '../../config/model.js';
import { selects } from '../../config/selector.js';
import { argumentsOfDetails, detailsOfArguments, GIT_EVENTS, subjectOf } from '../../git/events.js';
import { HookdError, UsageError } from '../../system/errors.js';
import { didYouMean } from '../../system/suggest.js';
import { chooseSteps, namesGroups } from './choose-steps.js';
import { isNestedRun, planNestedRun } from './nested-run.js';
import { callerFolder, impliedStage, inCallersProject, wantedSteps } from './implied-options.js';
import { withRunFlags } from './run-flags.js';
import type { RunRequest } from '../request.js';
import type { Round, RunScope } from '../scope.js';
import { planPush } from './push.js';
import { NeedsTerminal, wantsTerminal } from './terminal.js';

export async function planRounds(scope: RunScope, codeLoading: CodeLoading): Promise<Round[]> {
  const { context, request } = scope;
  const { options, fired } = request;
  const { event = 'pre-commit' } = options;
  const details = { ...detailsOfArguments(event, options.args ?? []), ...options.details };
  if ((details.fromRef === undefined) !== (details.toRef === undefined)) {
    throw new HookdError('A range needs two ends.', {
      remedy: 'Give both --from-ref and --to-ref.',
    });
  }
  const args = fired?.args ?? options.args ?? argumentsOfDetails(event, details);
  const trigger: Trigger = {
    event,
    args,
    stdin: fired?.stdin,
    readStdin: fired || options.dryRun ? undefined : stdinReader(request),
    details,
    mode: options.mode,
    codeLoading,
    fired: fired !== undefined,
    flags: { force: options.force, stageFixes: options.stageFixes },
  };
  if (isNestedRun(request)) return [await planNestedRun(scope, trigger)];
  const config = await requireConfig(scope);
  if (!config) return [];
  trigger.wants = wantedSteps(scope, config);
  const implied = await impliedStage(scope, config);
  if (implied) {
    const named = { ...options, ...implied };
    return planRounds({ ...scope, request: { ...request, options: named } }, codeLoading);
  }
  if (options.args && options.event === undefined) {
    throw new UsageError('Arguments are for a stage, as in `hookd run commit-msg -- FILE`.');
  }

  const round = await planRound(scope, config, trigger);
  if (!fired) await checkSelection(scope, config, round);
  else if (options.hooks?.length && round.steps.length === 0 && round.plan.steps.length > 0) {
    await warnOfUnknown(scope, config, trigger);
  }
  if (round.steps.length > 0 && subjectOf(event) === 'files') {
    for (const message of config.warnings) context.notify({ level: 'warning', message });
  }
  if (event !== 'pre-push' || !fired || round.steps.length === 0) return [round];

  const rounds = await planPush(context, round, (other) => planRound(scope, config, other));
  // Once one round has run, it is too late to move to the caller's process for a later one.
  for (const step of rounds.slice(1).flatMap((later) => later.steps)) {
    if (step.skip === undefined) wantsTerminal(scope, step);
  }
  return rounds;
}

async function requireConfig({
  context,
  request,
  callerCwd,
}: RunScope): Promise<Config | undefined> {
  const { config: file, allowMissingConfig, event = 'pre-commit' } = request.options;
  const config = await loadConfig(context, { path: file && path.resolve(callerCwd, file) });
  if (config || allowMissingConfig || excusesNoConfig(context.env)) return config;
  // What has already happened cannot be refused, as when an old commit is checked out.
  if (request.fired && event.startsWith('post-')) return undefined;
  throw noConfigError(
    context.repo.root,
    request.fired &&
      'Skip hooks once with HOOKD=0, allow this with `hookd install --allow-missing-config`, or run `hookd uninstall`.',
  );
}

/** The daemon cannot read its caller's input, so a run that needs it moves to the caller. */
function stdinReader({ canRunLocally, readStdin }: RunRequest): Trigger['readStdin'] {
  return canRunLocally ? () => Promise.reject(new NeedsTerminal()) : readStdin;
}

async function planRound(scope: RunScope, config: Config, trigger: Trigger): Promise<Round> {
  const { options } = scope.request;
  // Groups with no stage choose among all the hooks that can be given files.
  const spans = options.event === undefined && namesGroups(options);
  const whole = spans ? await config.plan(scope.context, { ...trigger, event: '*' }) : undefined;
  const anyStage = whole && !whole.policy.groupsWithinStage;
  const plan = await withRunFlags(
    anyStage ? whole : await config.plan(scope.context, trigger),
    options,
  );
  const takesFiles = (step: Step): boolean => step.events.some((e) => subjectOf(e) !== 'message');
  const steps = anyStage ? plan.steps.filter(takesFiles) : plan.steps;
  return {
    plan,
    trigger,
    steps: chooseSteps(inCallersProject(scope, steps, plan.policy), options, callerFolder(scope)),
  };
}

/** A name that `hookd install` recorded is only warned of: another branch may well have it. */
async function warnOfUnknown(
  { context, request }: RunScope,
  config: Config,
  trigger: Trigger,
): Promise<void> {
  const { steps } = await config.plan(context, { ...trigger, event: '*' });
  for (const name of request.options.hooks ?? []) {
    if (steps.some((step) => selects(name, step))) continue;
    const message = `No hook ran: the shim was installed for \`${name}\`, which the config lacks. Run \`hookd install\` again.`;
    context.notify({ level: 'warning', message });
  }
}

/** A name that matches nothing is a mistake, and must not look like a pass. */
async function checkSelection(scope: RunScope, config: Config, round: Round): Promise<void> {
  const { event, details } = round.trigger;
  const from = callerFolder(scope);
  const unknown = scope.request.options.hooks?.find(
    (name) => !round.plan.steps.some((step) => selects(name, step, from)),
  );
  if (unknown !== undefined || round.plan.steps.length === 0) {
    const { steps } = await config.plan(scope.context, { ...round.trigger, event: '*' });
    const events = [...GIT_EVENTS, 'manual', ...steps.flatMap((step) => step.events)];
    if (!events.includes(event)) {
      throw new UsageError(`There is no stage \`${event}\`.${didYouMean(event, events)}`);
    }
    if (unknown !== undefined) {
      const elsewhere = steps.find((step) => selects(unknown, step, from))?.events[0];
      const hint = elsewhere
        ? ''
        : didYouMean(
            unknown,
            steps.map((step) => step.id),
          );
      const usage =
        event === 'pre-commit' ? '' : ` To pass arguments: hookd run ${event} -- ARG...`;
      throw new HookdError(`No hook with id \`${unknown}\` in stage \`${event}\`.${hint}`, {
        remedy: elsewhere
          ? `Add \`--hook-stage ${elsewhere}\`.`
          : `\`hookd list\` shows the hooks.${usage}`,
      });
    }
  }
  if (round.steps.length === 0 && namesGroups(scope.request.options)) {
    throw new HookdError('No hook is left by those groups.', {
      remedy: '`hookd config` shows the groups of each hook.',
    });
  }
  if (subjectOf(event) === 'message' && details.commitMessageFile === undefined) {
    throw new HookdError(`\`--commit-msg-filename\` is required for \`--hook-stage ${event}\`.`);
  }
}
