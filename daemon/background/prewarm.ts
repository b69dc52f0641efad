import path from 'node:path';
import { loadBuiltins } from '../builtins/run.js';
import { loadConfig } from '../config/load.js';
import type { Config, CodeLoading, ProgramAction, Step } from '../config/model.js';
import { inFolder, type RepoContext } from '../git/repository.js';
import { isPrepared } from '../languages/index.js';
import type { EnvironmentSpec } from '../languages/spec.js';
import { mayBeServed } from '../runners/calls/redirect.js';
import { pinsDigest } from '../toolchains/index.js';
import { programsOf } from '../engine/plan/job.js';
import { allowCodeLoading } from '../engine/plan/code-loading.js';
import { prepareProgram } from '../engine/plan/environments.js';
import { invocationOf } from '../engine/execute/program.js';
import type { Services } from '../engine/services.js';
import { indexState, untrustedConfig, untrustedPins, untrustedTree } from './trust.js';

/** Get ready for the next commit, as far as trust allows. Returns the files that await it. */
export async function warmRepository(
  context: RepoContext,
  services: Services,
  color: boolean,
): Promise<string[]> {
  const config = await loadConfig(context);
  if (!config || context.repo.bare) return [];
  const untrusted = await untrustedConfig(context, services.database);
  // Another checkout may have replaced the config while that was being judged.
  if (untrusted.length > 0 || (await loadConfig(context)) !== config) return untrusted;

  const blocked = new Set<string>();
  const isTreeTrusted = async (): Promise<boolean> => {
    const before = indexState(context);
    for (const file of await untrustedTree(context, services.database)) blocked.add(file);
    // A checkout that is under way sets off a pass of its own.
    return blocked.size === 0 && before !== undefined && indexState(context) === before;
  };
  const { codeLoading, revoke } = allowCodeLoading(services, isTreeTrusted);
  const steps = await stepsToWarm(context, config, codeLoading).finally(revoke);
  await warmBuiltins(context, services, steps);

  const dirs = steps.flatMap(({ dir, project }) => [dir, project]);
  const pins = pinsDigest(context, dirs);
  const awaited = pins ? await untrustedPins(context, services.database, dirs) : [];
  if (awaited.length > 0) return awaited;

  const failures: unknown[] = [];
  for (const step of steps) {
    // A checkout has brought other pins, which the pass it sets off will judge.
    if (pinsDigest(context, dirs) !== pins) break;
    for (const action of programsOf(step)) {
      await warmProgram(context, services, step, action, {
        isTreeTrusted,
        stdio: color ? 'pty' : 'merged',
      }).catch((error: unknown) => failures.push(error));
      context.signal.throwIfAborted();
    }
  }
  if (failures.length > 0) throw failures[0];
  return [...blocked];
}

async function stepsToWarm(
  context: RepoContext,
  config: Config,
  codeLoading: CodeLoading,
): Promise<Step[]> {
  const { steps } = await config.plan(context, { event: '*', args: [], details: {}, codeLoading });
  return steps
    .flatMap((step) => [step, ...(step.nested ?? [])])
    .filter((step) => step.skip === undefined && step.events.some((event) => event !== 'manual'));
}

async function warmBuiltins(
  { signal }: RepoContext,
  { pool }: Services,
  steps: readonly Step[],
): Promise<void> {
  const ids = steps.flatMap(({ action }) => (action.kind === 'builtin' ? action.id : []));
  await loadBuiltins(ids);
  if (ids.length > 0) await pool.run('loadBuiltins', ids, signal);
}

async function warmProgram(
  context: RepoContext,
  { commands }: Services,
  step: Step,
  action: ProgramAction,
  { isTreeTrusted, stdio }: { isTreeTrusted: () => Promise<boolean>; stdio: 'pty' | 'merged' },
): Promise<void> {
  const spec = action.environment;
  const project = inFolder(context, step.project);
  if (
    spec &&
    !isPrepared(project, spec) &&
    installsFromTree(context, spec) &&
    !(await isTreeTrusted())
  ) {
    return;
  }
  const environment = await prepareProgram(context, step, action);

  const { argv, context: own } = await invocationOf(context, step, action, environment);
  if (!step.resident || !commands || !mayBeServed(own, argv)) return;
  // Asked last, because an install can take long enough for another checkout.
  if (await isTreeTrusted()) {
    await commands.warm({ context: own, argv }, { stdio, repoRoot: context.repo.root });
  }
}

/** Then the config alone does not say what code an install would run. */
function installsFromTree(
  { repo }: RepoContext,
  { source, dependencies, script }: EnvironmentSpec,
): boolean {
  const isRemote = (url: string): boolean => /^(?!file:)[^/]+:/.test(url);
  const isInside = (url: string): boolean =>
    !path
      .relative(repo.root, path.resolve(repo.root, url.replace(/^file:\/*/, '/')))
      .startsWith('..');
  return (
    (source !== undefined && !isRemote(source.url) && isInside(source.url)) ||
    (script !== undefined && !source && dependencies.length === 0) ||
    dependencies.some((name) => /^[-./]|file:|link:/.test(name))
  );
}
