import type { RepoContext } from '../../git/repository.js';
import { HookdError, explainError } from '../../system/errors.js';
import type { Action, Execute, FunctionAction } from '../model.js';
import { firstCommand, runCommands, type Outcome } from './check-first.js';
import type { Command } from './command.js';
import { builtinFor, programFor, type PlannedTask } from './program.js';
import { byWorkspace } from './scope.js';

/** The plainest action that does a step's work: the engine can do most for those. */
export function actionOf(work: PlannedTask, main: Command): Action {
  const { task, scope, settings } = work;
  const first = firstCommand(work);
  const isPlain =
    task.conditions.length === 0 &&
    task.keys.workspace_indicator === undefined &&
    !['hide', 'stdout'].includes(task.keys.output_summary ?? '') &&
    !task.stdin &&
    work.laterEnv.length === 0;
  const builtin = builtinFor(work, main);
  // Looking for what a built-in would fix, and then fixing it, is the same as fixing it.
  const onlyLooks =
    first && builtin && builtinFor(work, first.command)?.args[0] === builtin.args[0];
  if (isPlain && (!first || onlyLooks)) return builtin ?? programFor(work, main);

  const run: FunctionAction['run'] = async (context, files, execute) => {
    try {
      const atRoot = { ...context, cwd: context.repo.root, env: settings.env };
      for (const condition of task.conditions) {
        if (!(await condition.holds(atRoot, scope))) return skipped('condition is false');
      }
      return await runWorkspaces(work, main, context, files, execute);
    } catch (error) {
      if (!(error instanceof HookdError)) throw error;
      return { exitCode: 1, output: explainError(error) };
    }
  };
  const commands = builtin ? [] : [...(first ? [first.command] : []), main];
  return { kind: 'function', programs: commands.map((command) => programFor(work, command)), run };
}

async function runWorkspaces(
  work: PlannedTask,
  main: Command,
  context: RepoContext,
  files: readonly string[],
  execute: Execute,
): ReturnType<FunctionAction['run']> {
  const { keys, selection } = work.task;
  const workspaces: [string | undefined, readonly string[]][] =
    keys.workspace_indicator === undefined
      ? [[undefined, files]]
      : [...byWorkspace(context.repo.root, selection.dir, files, keys.workspace_indicator)];
  if (workspaces.length === 0) return skipped(`no ${keys.workspace_indicator}`);

  const runs = workspaces.map(
    ([indicator, own]) =>
      () =>
        runCommands({ ...work, indicator }, main, { context, files: own, execute }),
  );
  const outcomes: Outcome[] = [];
  if (work.settings.oneAtATime || keys.interactive) {
    for (const run of runs) outcomes.push(await run());
  } else outcomes.push(...(await allStopped(runs.map((run) => run()))));

  const shown = ({ exitCode, output, stdout = output }: Outcome): Buffer =>
    exitCode === 0 && keys.output_summary === 'stdout' ? stdout : output;
  return {
    exitCode: outcomes.find(({ exitCode }) => exitCode !== 0)?.exitCode ?? 0,
    output: keys.output_summary === 'hide' ? '' : Buffer.concat(outcomes.map(shown)),
  };
}

/** No workspace may start its next command once the step has ended. */
async function allStopped<Result>(work: Promise<Result>[]): Promise<Result[]> {
  await Promise.allSettled(work);
  return Promise.all(work);
}

function skipped(skip: string): Awaited<ReturnType<FunctionAction['run']>> {
  return { exitCode: 0, output: '', skip };
}
