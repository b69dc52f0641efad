import fs from 'node:fs';
import path from 'node:path';
import { forOtherRepositories, withoutPassword } from '../git/clone.js';
import { cloneAt, locateSource } from '../store/clones.js';
import {
  ensureEntry,
  entryKey,
  entryPath,
  listEntries,
  readEntry,
  type Entry,
} from '../store/entries.js';
import type { RunContext } from '../system/context.js';
import { HookdError } from '../system/errors.js';
import { statOrNothing } from '../system/inputs.js';
import { resolveTool } from '../toolchains/resolve.js';
import { Installation } from './installation.js';
import type { EnvironmentSpec } from './spec.js';
import { languageNamed } from './table.js';

export interface EnvironmentRecord {
  language: string;
  /** For people: the hook repository and the dependencies. */
  title: string;
  /** Where it was built. Scripts inside name this folder, so it cannot be moved. */
  folder: string;
  source?: string;
  notes: Record<string, string>;
  /** The size and time of each file it cannot do without, such as its interpreter. */
  vitalFiles: Record<string, string>;
}

export type InstalledEnvironment = Entry<EnvironmentRecord>;

export function ensureEnvironment(
  context: RunContext,
  spec: EnvironmentSpec,
): Promise<InstalledEnvironment> {
  const at = environmentPath(context, spec);
  const title = titleOf(spec);
  let problem: string | undefined;
  return ensureEntry<EnvironmentRecord>(context, {
    path: at,
    title,
    isUsable: (entry) => !(problem = environmentProblem(entry)),
    async build(context, folder) {
      const message = problem ? `Rebuilding ${title}: ${problem}.` : `Installing ${title}.`;
      context.notify({ level: 'info', message });
      try {
        return await install(context, spec, folder);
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
  for (const [file, recorded] of Object.entries(data.vitalFiles)) {
    const stamp = portableStamp(file);
    if (stamp !== recorded) return `${file} ${stamp === 'absent' ? 'is gone' : 'has changed'}`;
  }
  return undefined;
}

/** The same for equal specs, and different for any that would install something else. */
export function environmentKey(spec: EnvironmentSpec): string {
  const { language, version, dependencies, source } = spec;
  return entryKey(language, [language, version, dependencies, source?.url, source?.rev]);
}

/** The `path` of the entry that holds, or would hold, the environment for `spec`. */
export function environmentPath(context: RunContext, spec: EnvironmentSpec): string {
  const source = spec.source && locateSource(context, spec.source);
  return entryPath(context, 'environments', environmentKey({ ...spec, source }));
}

function titleOf({ language, source, dependencies }: EnvironmentSpec): string {
  const owner = source ? `${source.url} at ${source.rev}` : 'local hooks';
  const extras = dependencies.length > 0 ? ` (with ${dependencies.join(' ')})` : '';
  return withoutPassword(`the ${language} environment for ${owner}${extras}`);
}

async function install(
  caller: RunContext,
  spec: EnvironmentSpec,
  folder: string,
): Promise<EnvironmentRecord> {
  const language = languageNamed(spec.language);
  const context = { ...caller, env: forOtherRepositories(caller.env) };
  const clone = spec.source && (await cloneAt(caller, spec.source));
  const tool = language.toolchain
    ? await resolveTool(context, language.toolchain, spec.version)
    : undefined;
  const source = clone && path.join(folder, 'source');
  if (source) await fs.promises.cp(clone, source, { recursive: true, verbatimSymlinks: true });

  const { dependencies } = spec;
  const installation = new Installation(context, language, { folder, source, dependencies, tool });
  await language.install?.(installation);
  const vital = [...(tool ? [tool.executable] : []), ...installation.vitalFiles];
  return {
    language: spec.language,
    title: titleOf(spec),
    folder,
    source,
    notes: installation.notes,
    vitalFiles: Object.fromEntries(vital.map((file) => [file, portableStamp(file)])),
  };
}

// Without the inode and fractions of a second, which do not survive an image layer or a CI cache.
function portableStamp(file: string): string {
  const stat = statOrNothing(file);
  if (!stat) return 'absent';
  return stat.isDirectory() ? 'folder' : `${stat.size}:${Math.floor(stat.mtimeMs / 1000)}`;
}
