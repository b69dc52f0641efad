// Before its main command, a step may run one that says which files need it.

import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { applyDiff } from '../../git/apply.js';
import type { RepoContext } from '../../git/repository.js';
import type { Execute } from '../model.js';
import type { Command } from './command.js';
import { builtinFor, programFor, scopeWith, type PlannedTask } from './program.js';
import { wants } from './selection.js';
import type { CommandKey } from './task.js';

export type Outcome = Awaited<ReturnType<Execute>>;

interface Batch {
  /** In the step's folder. */
  context: RepoContext;
  files: readonly string[];
  execute: Execute;
}

interface First {
  key: CommandKey;
  command: Command;
  /** Otherwise it runs only for files that another step has too. */
  always: boolean;
}

export function firstCommand({ task, fixes, settings, siblings }: PlannedTask): First | undefined {
  const { keys, commands } = task;
  const key = (['check_diff', 'check_list_files', 'check'] as const).find((key) => commands[key]);
  const command = key && commands[key];
  if (!command) return undefined;
  const stagesListed = keys.stage !== undefined && !task.stage;
  const always = fixes
    ? key === 'check_diff' || (key !== 'check' && stagesListed)
    : key !== 'check' && Boolean(keys.check_failed_files);
  const mayShare =
    fixes && commands.fix && keys.check_first && settings.checkFirst && siblings.length > 0;
  return always || mayShare ? { key, command, always } : undefined;
}

export async function runCommands(
  planned: PlannedTask,
  main: Command,
  batch: Batch,
): Promise<Outcome> {
  const { context, files } = batch;
  const first = firstCommand(planned);
  if (!first || !(first.always || sharesFiles(planned, batch))) return run(planned, main, batch);

  const isDiff = first.key === 'check_diff';
  const checked = await run(planned, first.command, batch, isDiff);
  if (checked.exitCode === 0) return checked;
  if (first.key === 'check') return run(planned, main, batch);

  const diff = isDiff ? readDiff(checked.stdout ?? checked.output) : undefined;
  if (diff && planned.fixes && (await applyDiff(context, diff.patch, diff.strip))) {
    return { exitCode: 0, output: Buffer.alloc(0) };
  }
  // A list is read from both streams, since a tool that is kept warm has only one.
  const lines = diff?.names ?? stripVTControlCharacters(String(checked.output)).split(/\r*\n/);
  const listed = new Set(lines.map((line) => path.resolve(context.cwd, line)));
  const failing = files.filter((file) => listed.has(path.resolve(context.cwd, file)));
  if (failing.length === 0 && !diff) return checked;

  const outcome = await run(planned, main, {
    ...batch,
    files: failing.length > 0 ? failing : files,
  });
  // A closer look at what has failed a check only adds detail.
  return planned.fixes || outcome.exitCode !== 0 ? outcome : checked;
}

function sharesFiles({ task, siblings }: PlannedTask, { context, files }: Batch): boolean {
  return files.some((file) => {
    const name = path.posix.join(task.selection.dir, file);
    return siblings.some(({ selection }) => wants(selection, context.repo.root, name));
  });
}

function run(
  planned: PlannedTask,
  command: Command,
  { files, execute }: Batch,
  capture = false,
): Promise<Outcome> {
  const { stdin, keys } = planned.task;
  const scope = scopeWith(planned, files);
  const action = builtinFor(planned, command) ?? {
    ...programFor(planned, command),
    stdin: stdin && Buffer.from(stdin.text(scope)),
  };
  return execute(action, {
    files,
    env: Object.fromEntries(planned.laterEnv.map(([name, value]) => [name, value.text(scope)])),
    capture: !keys.interactive && (capture || keys.output_summary === 'stdout'),
  });
}

function readDiff(output: Buffer): { patch: Buffer; strip: number; names: string[] } {
  // gofmt calls the old side FILE.orig.
  const text = output
    .toString('latin1')
    .replace(/^(--- [^\t\n]+)\.orig(?=(\t.*)?\n\+\+\+ (?!.*\.orig))/gm, '$1');
  const patch = Buffer.from(text, 'latin1');
  const strip = /^--- a\//m.test(text) && /^\+\+\+ b\//m.test(text) ? 1 : 0;
  const names = [...String(patch).matchAll(/^(?:---|\+\+\+) ([^\t\n]+)/gm)].map(([, name = '']) =>
    strip ? name.trim().replace(/^[ab]\//, '') : name.trim(),
  );
  return { patch, strip, names };
}
