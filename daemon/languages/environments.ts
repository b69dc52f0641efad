import fs from 'node:fs';
import path from 'node:path';
import { withoutPassword } from '../git/clone.js';
import type { RepoContext } from '../git/repository.js';
import { locateSource } from '../store/clones.js';
import {
  ensureEntry,
  entryKey,
  entryPath,
  listEntries,
  readEntry,
  type Entry,
} from '../store/entries.js';
import { vitalFileProblem } from '../store/vital-files.js';
import type { RunContext } from '../system/context.js';
import { HookdError } from '../system/errors.js';
import { statOrNothing } from '../system/inputs.js';
import { askProjectPython, projectPython } from '../toolchains/project-python.js';
import { isForcedToPath, readPins, type Pins } from '../toolchains/pins.js';
import type { EnvironmentRecord } from './hook-environment.js';
import type { EnvironmentSpec } from './spec.js';
import { languageNamed } from './table.js';

export type InstalledEnvironment = Entry<EnvironmentRecord>;

export async function ensureEnvironment(
  context: RunContext,
  asked: EnvironmentSpec,
): Promise<InstalledEnvironment> {
  if (wantsProjectPython(settle(context, asked))) await askProjectPython(context);
  const spec = settle(context, asked);
  const title = titleOf(spec);
  let problem: string | undefined;
  return ensureEntry<EnvironmentRecord>(context, {
    path: pathOf(context, spec),
    title,
    isUsable: (entry) => !(problem = environmentProblem(entry)),
    async build(context, folder) {
      const message = problem ? `Rebuilding ${title}: ${problem}.` : `Installing ${title}.`;
      context.notify({ level: 'info', message });
      try {
        const { install } = await import('./install.js');
        const general = spec.interpreter && pathOf(context, { ...spec, interpreter: undefined });
        return { title, general, ...(await install(context, spec, folder, pinsFor(context))) };
      } catch (error) {
        if (!(error instanceof HookdError)) throw error;
        throw new HookdError(`Could not install ${title}: ${error.message}`, {
          remedy: error.remedy ?? 'Mend the cause shown above and try again; nothing was kept.',
          cause: error,
        });
      }
    },
  });
}

export function hasHealthyEnvironment(context: RunContext, spec: EnvironmentSpec): boolean {
  const entry = readEntry<EnvironmentRecord>(environmentPath(context, spec));
  return entry !== undefined && !environmentProblem(entry);
}

export function listEnvironments(context: Pick<RunContext, 'env'>): InstalledEnvironment[] {
  return listEntries(context, 'environments');
}

/** Why an environment has to be built again, if it has to. */
export function environmentProblem({ folder, data }: InstalledEnvironment): string | undefined {
  if (data.folder !== folder) return `it was moved from ${data.folder}`;
  return vitalFileProblem(data.vitalFiles);
}

/** The same for equal specs, and different for any that would install something else. */
export function environmentKey(spec: EnvironmentSpec): string {
  const { language, version, interpreter, dependencies, source } = spec;
  return entryKey(language, [
    language,
    interpreter ?? version,
    dependencies,
    source?.url,
    source?.rev,
  ]);
}

/** What the environments for `spec` on every Python have as their `general` path. */
export function generalPath(context: RunContext, spec: EnvironmentSpec): string {
  return pathOf(context, { ...settle(context, spec), interpreter: undefined });
}

/** The `path` of the entry that holds, or would hold, the environment for `spec`. */
export function environmentPath(context: RunContext, spec: EnvironmentSpec): string {
  return pathOf(context, settle(context, spec));
}

function pathOf(context: RunContext, spec: EnvironmentSpec): string {
  const pathFor = (interpreter?: string): string =>
    entryPath(context, 'environments', environmentKey({ ...spec, interpreter }));
  if (!spec.interpreter) return pathFor();
  // One that was built with no project's Python in mind will do if it is on this one.
  const tool = readEntry<EnvironmentRecord>(pathFor())?.data.tool;
  const isSame =
    tool && statOrNothing(tool.executable) && fs.realpathSync(tool.executable) === spec.interpreter;
  return isSame ? pathFor() : pathFor(spec.interpreter);
}

/** The spec as it stands in this project, so that it can be shared with any other. */
function settle(context: RunContext, asked: EnvironmentSpec): EnvironmentSpec {
  const { toolchain, refine } = languageNamed(asked.language);
  const spec = refine?.(asked, context) ?? asked;
  let { version } = spec;
  if (!toolchain) version = 'default';
  else if (isForcedToPath(context.env, toolchain)) version = 'system';
  else if (version === 'default') {
    version = pinsFor(context).pins.find(({ tool }) => tool === toolchain)?.version ?? version;
  }
  const settled = { ...spec, version, source: spec.source && locateSource(context, spec.source) };
  return wantsProjectPython(settled)
    ? { ...settled, interpreter: projectPython(context) }
    : settled;
}

/** Hooks parse the project's code, and only a Python as new as the project's can. */
function wantsProjectPython({ language, version }: EnvironmentSpec): boolean {
  return languageNamed(language).toolchain === 'python' && ['default', 'system'].includes(version);
}

// Files such as .nvmrc are about the project's own code, not its hooks' environments.
function pinsFor({ cwd, env, repo }: RunContext & Partial<RepoContext>): Pins {
  if (!repo) return { pins: [] };
  const all = readPins({ env, repo }, path.relative(repo.root, cwd));
  return { ...all, pins: all.pins.filter((pin) => pin.installs) };
}

function titleOf({ language, source, dependencies }: EnvironmentSpec): string {
  const owner = source ? `${source.url} at ${source.rev}` : 'local hooks';
  const extras = dependencies.length > 0 ? ` (with ${dependencies.join(' ')})` : '';
  return withoutPassword(`the ${language} environment for ${owner}${extras}`);
}
