import path from 'node:path';
import type { FunctionHandle } from '../../../api-schema/config/lint-staged.js';
import type { RepoContext } from '../../git/repository.js';
import type { Action, Execute, FunctionAction, ProgramAction } from '../model.js';
import type { Evaluator } from './evaluator.js';
import { splitCommand } from './words.js';

/** Where a glob's commands run and how they name files. Folders are named from the root. */
interface Site {
  cwd: string;
  /** The step's folder, which is above `cwd` for a glob that starts with `../`. */
  dir: string;
  relative: boolean;
  continueOnError: boolean;
}

type Outcome = Awaited<ReturnType<FunctionAction['run']>>;

/** A function is given no more file names at once than lint-staged would give it. */
const CHUNK_CHARACTERS = 65_536;

export function commandAction(command: string, site: Site): Action {
  const program = programOf(command, true);
  if (folderOf(program, site) === site.dir && site.dir === site.cwd) {
    return { ...program, absolute: !site.relative };
  }
  return {
    kind: 'function',
    run: (context, files, execute) =>
      execute(program, { dir: folderOf(program, site), files: namesOf(context, files, site) }),
  };
}

/** A function either does the work itself, if it has a title, or returns the commands that do. */
export function functionAction(
  { handle, title }: FunctionHandle,
  site: Site,
  evaluator: Evaluator,
): FunctionAction {
  return {
    kind: 'function',
    async run(context, files, execute) {
      const outcomes: Outcome[] = [];
      const goesOn = (): boolean =>
        site.continueOnError || outcomes.every(({ exitCode }) => exitCode === 0);
      for (const names of chunksOf(namesOf(context, files, site))) {
        if (!goesOn()) break;
        const called = await evaluator.call(handle, names, context);
        const { wantedExitCode } = called;
        outcomes.push(called, ...(wantedExitCode === 0 ? [] : [askedToFail(wantedExitCode)]));
        if (title !== undefined || called.exitCode !== 0) continue;
        const stages = [called.value].flat().map((stage) => [stage].flat());
        if (!stages.every((stage) => stage.every(isCommand))) return notCommands(called.value);
        for (const stage of stages) {
          if (goesOn()) {
            outcomes.push(
              ...(await Promise.all(stage.map((command) => runCommand(command, site, execute)))),
            );
          }
        }
      }
      return {
        exitCode: outcomes.find(({ exitCode }) => exitCode !== 0)?.exitCode ?? 0,
        output: Buffer.concat(outcomes.map(({ output }) => Buffer.from(output))),
      };
    },
  };
}

function askedToFail(exitCode: number): Outcome {
  return { exitCode, output: `The config set process.exitCode to ${exitCode}.\n` };
}

function programOf(command: string, passFiles: boolean): ProgramAction {
  return { kind: 'program', entry: splitCommand(command), args: [], passFiles, serial: true };
}

/** lint-staged runs any program whose name starts with `git` from the root. */
function folderOf({ entry: [name = ''] }: ProgramAction, site: Site): string {
  return /^git/i.test(name) ? '' : site.cwd;
}

function namesOf({ cwd, repo }: RepoContext, files: readonly string[], site: Site): string[] {
  const absolute = files.map((file) => path.resolve(cwd, file));
  const names = site.relative
    ? absolute.map((file) => path.relative(path.join(repo.root, site.cwd), file))
    : absolute;
  return names.map((name) => name.replaceAll(path.sep, '/'));
}

function chunksOf(names: readonly string[]): string[][] {
  const size = Math.ceil(names.length / Math.ceil(names.join(' ').length / CHUNK_CHARACTERS));
  return Array.from({ length: Math.ceil(names.length / size) }, (_, at) =>
    names.slice(at * size, (at + 1) * size),
  );
}

function isCommand(value: unknown): value is string {
  return typeof value === 'string' && splitCommand(value).length > 0;
}

function notCommands(value: unknown): Outcome {
  return {
    exitCode: 1,
    output: `The function returned ${JSON.stringify(value) ?? 'nothing'}.\nHave it return a command or a list of commands.\n`,
  };
}

async function runCommand(command: string, site: Site, execute: Execute): Promise<Outcome> {
  const program = programOf(command, false);
  const { exitCode, output } = await execute(program, { dir: folderOf(program, site), files: [] });
  if (exitCode === 0) return { exitCode, output };
  // The step's name does not say which command this was.
  const shown = command.length > 200 ? `${command.slice(0, 200)}...` : command;
  return { exitCode, output: Buffer.concat([Buffer.from(`$ ${shown}\n`), output]) };
}
