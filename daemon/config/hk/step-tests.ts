import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import type { HkStepTest } from '../../../api-schema/config/hk.js';
import { unifiedDiff } from '../../builtins/formats/unified-diff.js';
import type { RepoContext } from '../../git/repository.js';
import { HookdError } from '../../system/errors.js';
import { lstatOrNothing, statOrNothing } from '../../system/inputs.js';
import { isBelow } from '../../system/paths.js';
import { spawn, type SpawnResult } from '../../system/process/spawn.js';
import type { Place } from '../document/place.js';
import type { StepTest, StepTestResult } from '../model.js';
import { compileCommand, type Command } from './command.js';
import { compileTemplate } from './language/template.js';
import type { Scope } from './language/values.js';
import { fullName } from './project.js';
import { byWorkspace, stepScope, withFiles } from './scope.js';
import { wants } from './selection.js';
import { settingsOf, type Configured } from './settings.js';
import { mainCommand, type Task } from './task.js';
import { withStandIn } from './util/commands.js';

interface Case {
  task: Task;
  test: HkStepTest;
  place: Place;
}

/** The `tests` of every step, once each however many hooks have the step. */
export async function testsOf(
  tasks: readonly Task[],
  configured: Configured,
  context: RepoContext,
): Promise<StepTest[]> {
  const { env } = await settingsOf(context, configured);
  const distinct = new Map(
    tasks.map((task) => [JSON.stringify([fullName(task), task.keys]), task]),
  );
  return [...distinct.values()].flatMap((task) =>
    Object.entries(task.keys.tests ?? {}).map(([name, test]) => ({
      step: fullName(task),
      name,
      run: () =>
        inScratch({ ...context, env }, { task, test, place: task.place.at('tests', name) }),
    })),
  );
}

async function inScratch(context: RepoContext, given: Case): Promise<StepTestResult> {
  const tmp = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'hookd-step-test-')));
  const made = [tmp];
  try {
    const { cwd, scope } = setUp(context.repo.root, tmp, given, made);
    return await runCase({ ...context, cwd }, given, scope);
  } finally {
    for (const file of made) fs.rmSync(file, { recursive: true, force: true });
  }
}

/** Write the test's files, and add each that is outside `tmp` to `made`. */
function setUp(
  root: string,
  tmp: string,
  { task, test, place }: Case,
  made: string[],
): { cwd: string; scope: Scope } {
  const scope = stepScope({ root, tmp, color: false }, task);
  const fill = (text: string): string => compileTemplate(text, place).text(scope);
  const written = Object.entries(test.write ?? {}).map(
    ([name, text]) => [fill(name), text] as const,
  );
  const named =
    test.files === undefined ? written.map(([name]) => name) : [test.files].flat().map(fill);
  const isInTmp = (file: string): boolean => isBelow(tmp, file);
  const cwd = (test.tmpdir ?? named.some(isInTmp)) ? tmp : root;

  const claim = (name: string): string => {
    const file = path.resolve(cwd, name);
    if (!isInTmp(file) && !made.includes(file)) {
      if (lstatOrNothing(file)) {
        throw place.error(
          `the test would overwrite ${file}.`,
          'Set `tmpdir`, or write below {{tmp}}.',
        );
      }
      made.push(file);
    }
    fs.mkdirSync(path.dirname(file), { recursive: true });
    return file;
  };
  for (const [name, source] of fixtureFiles(root, test.fixture, place)) {
    fs.copyFileSync(source, claim(name));
  }
  for (const [name, text] of written) fs.writeFileSync(claim(name), text);

  const selection = { ...task.selection, dir: '' };
  const files = named.filter((file) => test.files !== undefined || wants(selection, cwd, file));
  const marker = task.keys.workspace_indicator;
  if (marker === undefined) return { cwd, scope: withFiles(scope, files) };
  const [indicator, ...others] = byWorkspace(cwd, '', files, marker).keys();
  if (indicator === undefined || others.length > 0) {
    throw place.error(`its files must be below one ${marker}.`, 'Add that to `write`.');
  }
  return { cwd, scope: withFiles(scope, files, '', indicator) };
}

function fixtureFiles(
  root: string,
  fixture: string | undefined,
  place: Place,
): [name: string, source: string][] {
  if (fixture === undefined) return [];
  const folder = path.resolve(root, fixture);
  if (!statOrNothing(folder)?.isDirectory()) {
    throw place.at('fixture').error(`${fixture} is not a folder.`, 'Name it from the root.');
  }
  return fs
    .readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .map((name): [string, string] => [name, path.join(folder, name)])
    .filter(([, source]) => statOrNothing(source)?.isFile());
}

async function runCase(
  context: RepoContext,
  { task, test, place }: Case,
  scope: Scope,
): Promise<StepTestResult> {
  const own = Object.fromEntries(task.env.map(([name, value]) => [name, value.text(scope)]));
  const env = { ...context.env, ...own, ...test.env, PWD: context.cwd };
  let output = '';
  const run = async (command: Command, input?: string): Promise<SpawnResult> => {
    const result = await spawn({ ...context, env }, withStandIn(command.argv(scope)), { input });
    output += `${result.stdout}${result.stderr}`;
    return result;
  };
  const aside = async (key: 'before' | 'after'): Promise<string[]> => {
    const command = compileCommand(test[key], { shell: task.keys.shell }, place.at(key));
    const exitCode = command ? (await run(command)).exitCode : 0;
    return exitCode === 0 ? [] : [`\`${key}\` exited with ${exitCode}`];
  };

  const main = mainCommand(task, test.run === 'fix');
  if (!main) throw new HookdError(`The step has no command to ${test.run ?? 'check'} with.`);
  const problems = await aside('before');
  if (problems.length > 0) return { problems, output };
  const result = await run(main, task.stdin?.text(scope));
  problems.push(...(await aside('after')));

  const { code = 0, files = {}, ...streams } = test.expect ?? {};
  if (result.exitCode !== code) problems.push(`exit code ${result.exitCode}, expected ${code}`);
  for (const stream of ['stdout', 'stderr'] as const) {
    const wanted = streams[stream] ?? '';
    if (!result[stream].includes(wanted)) {
      problems.push(`${stream} lacks ${JSON.stringify(wanted)}`);
    }
  }
  for (const [name, expected] of Object.entries(files)) {
    const file = path.resolve(context.cwd, compileTemplate(name, place).text(scope));
    const actual = statOrNothing(file)?.isFile() ? fs.readFileSync(file, 'utf8') : undefined;
    if (actual === undefined) problems.push(`${name} does not exist`);
    else if (actual !== expected) {
      problems.push(`${name} is not as expected\n${unifiedDiff(expected, actual, name)}`);
    }
  }
  return { problems, output };
}
