// A step's script may hand a command back to hookd through shim/call.sh. That is a run of its own,
// which works on the files that the outer run was asked for.

import fs from 'node:fs';
import path from 'node:path';
import type { RunOptions } from '../../../api-schema/runs.js';
import type { Trigger } from '../../config/model.js';
import { inFolder } from '../../git/repository.js';
import { patchEnvironment, type Environment } from '../../system/context.js';
import { HookdError } from '../../system/errors.js';
import type { RunRequest } from '../request.js';
import type { Round, RoundScope, RunScope } from '../scope.js';

const VARIABLE = 'HOOKD_OUTER_RUN';
/** Linux caps one variable at 128 KiB. */
const LONGEST_BYTES = 96 * 1024;

export function isNestedRun({ fired }: RunRequest): boolean {
  return fired?.shimOptions.includes('call') ?? false;
}

/** The scope in which to start a step whose script may hand a command back. */
export function passingOptionsOn(scope: RoundScope): RoundScope {
  const { context, request } = scope;
  const { mode, allFiles, files, directories, globs, details } = request.options;
  const isRange = !request.fired && details?.fromRef !== undefined;
  const isNamed =
    !allFiles && (isRange || [files, directories, globs].some((list) => list?.length));
  const named = isNamed
    ? scope.files.paths.map((file) => path.join(context.repo.root, file))
    : undefined;
  const text = JSON.stringify({ mode, allFiles, files: named } satisfies RunOptions);
  if (Buffer.byteLength(text) > LONGEST_BYTES) {
    throw new HookdError('There are too many files to pass on to a script.', {
      remedy: 'Name fewer, or use --all-files.',
    });
  }
  return {
    ...scope,
    context: { ...context, env: patchEnvironment(context.env, { [VARIABLE]: text }) },
  };
}

export function withOuterOptions(request: RunRequest, env: Environment): RunRequest {
  if (!isNestedRun(request)) return request;
  const { mode, allFiles, files } = JSON.parse(env[VARIABLE] ?? '{}') as RunOptions;
  return { ...request, options: { ...request.options, mode, allFiles, files } };
}

export async function planNestedRun(
  { context, callerCwd }: RunScope,
  trigger: Trigger,
): Promise<Round> {
  const { planCommand } = await import('../../config/nested-run.js');
  const folder = path.relative(context.repo.root, fs.realpathSync(callerCwd));
  const plan = await planCommand(inFolder(context, folder), trigger);
  return { plan, trigger, steps: plan.steps };
}
