import { builtinEffect } from '../../builtins/catalog.js';
import type { Effect, ProgramAction, Step } from '../../config/model.js';
import { inFolder, type RepoContext } from '../../git/repository.js';
import { behaviourOf } from '../../runners/tools/index.js';
import { patchEnvironment } from '../../system/context.js';
import { fromRoot } from './select-files.js';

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
  step: Step,
  files: readonly string[],
  terminal: boolean,
): Job {
  const paths = new Set(files.map((file) => fromRoot(step, file)));
  const { effect, alsoReads } = behaviour(context, step, files);
  return {
    step,
    files,
    paths,
    terminal,
    alsoReads,
    effect: terminal ? 'unknown' : (step.effect ?? effect),
  };
}

/** The context a step's command runs in, before its language's environment is activated. */
export function stepContext(context: RepoContext, step: Step): RepoContext {
  const inside = inFolder(context, step.dir);
  return { ...inside, env: patchEnvironment(inside.env, step.env) };
}

/** The commands that a step is known to run. */
export function programsOf({ action }: Step): readonly ProgramAction[] {
  return action.kind === 'program'
    ? [action]
    : action.kind === 'function'
      ? (action.programs ?? [])
      : [];
}

export function wordsOf(action: ProgramAction): string[] {
  return [...action.entry, ...action.args];
}

function behaviour(
  context: RepoContext,
  step: Step,
  files: readonly string[],
): Pick<Job, 'effect' | 'alsoReads'> {
  const { action } = step;
  if (step.onTurn) return { effect: 'unknown', alsoReads: 'anything' };
  if (action.kind === 'builtin') {
    return { effect: builtinEffect(action.id, action.args), alsoReads: 'nothing' };
  }
  if (action.kind === 'function') return { effect: 'reads', alsoReads: 'anything' };
  // Another language decides which program runs, and its environment is not prepared yet.
  if ((action.environment?.language ?? 'system') !== 'system') {
    return { effect: 'unknown', alsoReads: 'anything' };
  }
  const { effect, readsOtherFiles } = behaviourOf(stepContext(context, step), wordsOf(action));
  // Given no files, many tools take the whole folder.
  if (action.passFiles === false || files.length === 0) {
    return { effect: effect === 'reads' ? 'reads' : 'unknown', alsoReads: 'anything' };
  }
  return { effect, alsoReads: readsOtherFiles ? 'anything' : 'tool configs' };
}
