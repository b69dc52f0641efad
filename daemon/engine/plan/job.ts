import { builtinEffect, readsOnlyBytes } from '../../builtins/catalog.js';
import type { Effect, ProgramAction, Step } from '../../config/model.js';
import { inFolder, type RepoContext } from '../../git/repository.js';
import type { Prepared } from '../../languages/index.js';
import { behaviourOf } from '../../runners/tools/index.js';
import { patchEnvironment } from '../../system/context.js';
import { fromRoot } from './select-files.js';

const ELSEWHERE = /^(script|docker|docker_image|r|julia|dart)$/;

/** A step that will run, and what it will touch. */
export interface Job {
  step: Step;
  /** Named from the step's folder. */
  files: readonly string[];
  /** The same, named from the root. */
  paths: ReadonlySet<string>;
  effect: Effect;
  /** What it may read besides its files. */
  alsoReads: 'nothing' | 'tool configs' | 'anything';
  /** It gets the caller's terminal, and so runs alone. */
  terminal: boolean;
}

export function makeJob(
  context: RepoContext,
  { step, files, terminal }: Pick<Job, 'step' | 'files' | 'terminal'>,
  environment?: Prepared,
): Job {
  const found = behaviour(context, step, files, environment);
  const effect = terminal ? 'unknown' : (step.effect ?? found.effect);
  return withFiles({ step, terminal, effect, alsoReads: found.alsoReads }, files);
}

export function withFiles(job: Omit<Job, 'files' | 'paths'>, files: readonly string[]): Job {
  return { ...job, files, paths: new Set(files.map((file) => fromRoot(job.step, file))) };
}

/** The context that a step's command runs in: its folder, its environment and its own variables. */
export function stepContext(base: RepoContext, step: Step, environment?: Prepared): RepoContext {
  const inside = inFolder(base, step.dir);
  const active = environment?.activate(inside.env) ?? inside.env;
  // A step that adds to the caller's PATH adds to the pinned tools and its environment too.
  const { PATH: callers } = inside.env;
  const PATH = callers && step.env.PATH?.replace(callers, () => active.PATH ?? callers);
  return { ...inside, env: patchEnvironment(active, { ...step.env, ...(PATH && { PATH }) }) };
}

/** The commands that a step is known to run. */
export function programsOf({ action }: Step): readonly ProgramAction[] {
  if (action.kind === 'program') return [action];
  return action.kind === 'function' ? (action.programs ?? []) : [];
}

export function wordsOf(action: ProgramAction): string[] {
  return [...action.entry, ...action.args];
}

/** All in a command that could name a file: its words, and the words inside any shell line of it. */
export function namesInCommand(argv: readonly string[]): string[] {
  const quoted = argv.flatMap((word) => word.split(/['"]/));
  const bare = argv.flatMap((word) => word.split(/[\s;&|<>=`'"()]+/));
  return [...new Set([...argv, ...bare, ...quoted])].filter(
    (name) => name !== '' && name.length < 256 && !/[\0\n]/.test(name),
  );
}

function behaviour(
  context: RepoContext,
  step: Step,
  files: readonly string[],
  environment: Prepared | undefined,
): Pick<Job, 'effect' | 'alsoReads'> {
  const { action } = step;
  if (step.onTurn) return { effect: 'unknown', alsoReads: 'anything' };
  if (action.kind === 'builtin') {
    return {
      effect: builtinEffect(action.id, action.args),
      alsoReads: readsOnlyBytes(action.id, action.args) ? 'nothing' : 'tool configs',
    };
  }
  if (action.kind === 'function') return { effect: 'reads', alsoReads: 'anything' };
  // These languages run a program that PATH does not lead to, so its name proves nothing.
  if (ELSEWHERE.test(action.environment?.language ?? '')) {
    return { effect: 'unknown', alsoReads: 'anything' };
  }
  const inside = stepContext(context, step, environment);
  const { effect, readsOtherFiles } = behaviourOf(inside, wordsOf(action));
  // Given no files, many tools take the whole folder.
  if (action.passFiles === false || files.length === 0) {
    return { effect: effect === 'reads' ? 'reads' : 'unknown', alsoReads: 'anything' };
  }
  return { effect, alsoReads: readsOtherFiles ? 'anything' : 'tool configs' };
}
