import path from 'node:path';
import type { ProgramAction, Step } from '../../config/model.js';
import { inFolder } from '../../git/repository.js';
import { contentOf, lookUpPasses, type PassLookup } from '../../results/passes.js';
import { findExecutable } from '../../system/executables.js';
import { stampOf, statOrNothing } from '../../system/inputs.js';
import { pinnedTools } from '../../toolchains/index.js';
import { namesInCommand, programsOf, type Job } from '../plan/job.js';
import type { RoundScope } from '../scope.js';
import { invocationOf } from './program.js';

/** Undefined unless the step declares `cache`. */
export async function findStoredPasses(
  scope: RoundScope,
  { step, files, terminal }: Job,
): Promise<PassLookup | undefined> {
  const programs = programsOf(step);
  if (!step.cache || programs.length === 0 || terminal) return undefined;
  return lookUpPasses(inFolder(scope.context, step.dir), scope.services.database, {
    tool: [
      await Promise.all(programs.map((program) => toolIdentity(scope, step, program))),
      // What a function does with its commands depends on these.
      step.action.kind === 'function' && step.settings,
    ],
    inputs: step.cache.inputs,
    files,
    perFile: programs.every(({ passFiles }) => passFiles !== false) && files.length > 0,
  });
}

/** The command, its own variables, and the programs and scripts it names as they now are on disk. */
async function toolIdentity(
  scope: RoundScope,
  step: Step,
  action: ProgramAction,
): Promise<unknown> {
  const environment = scope.environments.get(step);
  const { context, argv } = await invocationOf(scope.context, step, action, environment);
  // Any word of a shell line may be a script or a program.
  const named = namesInCommand(argv).map((name) => {
    const executable = findExecutable(context, name);
    const stamp = executable && stampOf(statOrNothing(executable));
    return [executable, stamp, contentOf(path.resolve(context.cwd, name))];
  });
  return [
    context.cwd,
    argv,
    action.environment,
    action.stdin && Buffer.from(action.stdin).toString('base64'),
    (await pinnedTools(scope.context, step.dir)).map(({ tool }) => tool?.version),
    step.env,
    named,
  ];
}
