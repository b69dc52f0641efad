import type { RepoContext } from '../../git/repository.js';
import { patchEnvironment } from '../../system/context.js';
import { HookdError } from '../../system/errors.js';
import { statOrNothing } from '../../system/inputs.js';
import type { Decision, FunctionAction, ProgramAction, Step, Turn } from '../model.js';
import { runsCommands } from './conditions.js';
import { isOn } from './document.js';
import type { HookRun } from './hook-run.js';
import { lineOf, type FileList, type FileLists, type Line } from './line.js';
import { placeOf } from './places.js';
import { findScripts, scriptsLine } from './scripts.js';
import { listedFiles } from './sources.js';
import type { Task } from './tasks.js';

export const BY_CONDITION = 'by condition';
const NO_FILES = 'no files to check';

/** The list of which a `run` with no placeholder needs at least one file to match. */
const IMPLIED: Record<string, 'staged_files' | 'push_files'> = {
  'pre-commit': 'staged_files',
  'pre-push': 'push_files',
};

type ActionFields = Pick<Step, 'action'> & Partial<Step>;

/** What a job runs, and on which files. */
export function actionFieldsOf(task: Task, run: HookRun): ActionFields {
  const { job, fault } = task;
  if (fault) return failing(fault, task, run);
  const scripts = job.script ? findScripts(run.scriptFolders, run.event, job) : [];
  if (job.script && scripts.length === 0) {
    const problem = `the script ${job.script} does not exist in ${run.scriptFolders[0]}/${run.event}.`;
    return failing(placeOf(job, 'script').say(problem), task, run);
  }
  if (scripts.some((script) => !statOrNothing(script)?.isFile())) {
    return { action: shell(''), skip: 'not a regular file' };
  }

  const source = job.script
    ? scriptsLine(scripts, job)
    : [job.run, job.args ?? []].flat().join(' ');
  const { templates } = run.config;
  const line = lineOf(source, { templates, args: run.trigger.args, jobName: task.id });
  const [list] = line.lists;
  const implied =
    !list && job.run && Object.hasOwn(IMPLIED, run.event) ? IMPLIED[run.event] : undefined;
  // Earlier jobs may make or stage the files that a list names, so it waits for the job's turn.
  const followsAnother = run.tasks[0] !== task && !isOn(run.hook.parallel);
  const isLate =
    list === 'files' || line.lists.length > 1 || (list === 'all_files' && followsAnother);
  const from = isLate ? undefined : (list ?? implied);
  // The files that are tracked now are watched from the start, even if more may join them.
  const planned = list === 'all_files' ? list : from;
  const asksLister = Boolean(task.lister && job.run) && !line.lists.includes('files');
  const { accepts } = task.filter;
  return {
    action: programOf(task, run, line, list),
    source: implied === 'push_files' ? run.sources.pushOrRewind : planned && run.sources[planned],
    alwaysRun: !from,
    includeDeleted: implied !== undefined && !isLate,
    // Submodules, and links to anything but a file, are never passed.
    filter: list
      ? { ...task.filter, accepts: (file, name) => isFile(file) && (accepts?.(file, name) ?? true) }
      : task.filter,
    onTurn:
      isLate || asksLister || task.conditions.some(runsCommands)
        ? (turn) => decide(task, run, turn, { line, isLate, asksLister })
        : undefined,
  };
}

export function shell(line: string): ProgramAction {
  return { kind: 'program', entry: ['sh', '-c', line], args: [], passFiles: false, serial: true };
}

export function verdict(exitCode: number, output: string): FunctionAction {
  return { kind: 'function', run: () => Promise.resolve({ exitCode, output }) };
}

function failing(message: string, task: Task, run: HookRun): ActionFields {
  return {
    action: verdict(1, message),
    alwaysRun: true,
    onTurn: async ({ context }) =>
      (await run.checker.anySkips(withRc(context, run), task.conditions))
        ? { skip: BY_CONDITION }
        : {},
  };
}

/** `list` is given the step's files, a batch at a time. */
function programOf(
  task: Task,
  run: HookRun,
  line: Line,
  list?: FileList,
  others: FileLists = {},
): ProgramAction {
  const stdin = isOn(task.job.use_stdin) ? run.trigger.stdin : undefined;
  const plain = { ...shell(line.fill(others)), stdin };
  if (!list) return plain;
  const template = (files: readonly string[]): string[] => [
    'sh',
    '-c',
    line.fill({ ...others, [list]: spelled(task, files) }),
  ];
  return { ...plain, passFiles: true, template };
}

async function decide(
  task: Task,
  run: HookRun,
  turn: Turn,
  { line, isLate, asksLister }: { line: Line; isLate: boolean; asksLister: boolean },
): Promise<Decision> {
  const context = withRc(turn.context, run);
  if (await run.checker.anySkips(context, task.conditions)) return { skip: BY_CONDITION };
  const filesOf = async (list: FileList): Promise<readonly string[]> => {
    const source = list === 'files' ? () => listedFiles(context, task) : run.sources[list];
    if (turn.named || !source) return turn.files;
    return turn.select(
      (await source(context)).filter((file) => isFile(`${context.repo.root}/${file}`)),
    );
  };
  try {
    const isForced = run.trigger.flags?.force;
    if (asksLister && !isForced && (await filesOf('files')).length === 0) return { skip: NO_FILES };
    if (!isLate) return {};
    const lists: [FileList, readonly string[]][] = [];
    for (const list of line.lists) lists.push([list, await filesOf(list)]);
    // Only one list can be split over several commands.
    const [longest, ...others] = lists.sort((a, b) => b[1].length - a[1].length);
    const isEmpty = !isForced && lists.some(([, files]) => files.length === 0);
    if (!longest || isEmpty) return { skip: NO_FILES };
    const whole = Object.fromEntries(others.map(([list, files]) => [list, spelled(task, files)]));
    return { files: longest[1], action: programOf(task, run, line, longest[0], whole) };
  } catch (error) {
    if (!(error instanceof HookdError)) throw error;
    return { action: verdict(1, error.message) };
  }
}

function withRc(context: RepoContext, { patch }: HookRun): RepoContext {
  return { ...context, env: patchEnvironment(context.env, patch) };
}

/** Below a `root`, names start with `./`. */
function spelled({ dir }: Task, files: readonly string[]): string[] {
  return files.map((file) =>
    (dir || file.startsWith('-')) && !file.startsWith('./') ? `./${file}` : file,
  );
}

function isFile(file: string): boolean {
  return statOrNothing(file)?.isDirectory() === false;
}
