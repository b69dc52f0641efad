import fs from 'node:fs';
import path from 'node:path';
import { ensureEntry, entryKey, entryPath } from '../store/entries.js';
import { patchEnvironment, type RunContext } from '../system/context.js';
import { HookdError } from '../system/errors.js';
import { isExecutable } from '../system/executables.js';
import { stampOf, statOrNothing } from '../system/inputs.js';
import { versionIn } from './request.js';
import { runInstaller } from './run-installer.js';
import { linkCommands } from './tool.js';
import { toolFacts } from './tools.js';

export interface Probed {
  version: string;
  executable: string;
}

/** Run `file` to learn its version. Throws, quoting it, if it gives none. */
export async function askVersion(context: RunContext, name: string, file: string): Promise<Probed> {
  const { probe = ['--version'], leaks = [] } = toolFacts(name);
  // Away from the project, and with nothing that would make it hand over to another version.
  const env = patchEnvironment(context.env, {
    ...Object.fromEntries(leaks.map((variable) => [variable, undefined])),
    NODE_OPTIONS: undefined,
    GOTOOLCHAIN: 'local',
    RUSTUP_AUTO_INSTALL: '0',
    COREPACK_ENABLE_NETWORK: '0',
    MISE_OFFLINE: '1',
    PWD: '/',
  });
  const output = await runInstaller({ ...context, cwd: '/', env }, [file, ...probe]);
  const version = versionIn(output);
  if (!version) throw new HookdError(`${file} did not say which version it is.`);
  const told = output.split('\n')[1] ?? '';
  const real = path.isAbsolute(told) && isExecutable(told) ? told : file;
  return { version, executable: name === 'dotnet' ? fs.realpathSync(real) : real };
}

/**
 * The version of `file`, asked once and remembered until the file changes, and a folder of
 * `links` to its commands. Nothing if it does not run.
 */
export async function probe(
  context: RunContext,
  name: string,
  file: string,
): Promise<(Probed & { links: string }) | undefined> {
  const stamp = stampOf(statOrNothing(file));
  try {
    const entry = await ensureEntry<Probed & { stamp: string }>(context, {
      path: entryPath(context, 'probes', entryKey(name, [name, file])),
      title: `the version of ${file}`,
      isUsable: ({ data }) => data.stamp === stamp && isExecutable(data.executable),
      async build(context, folder) {
        const probed = await askVersion(context, name, file).catch((error: unknown) => {
          throw error instanceof HookdError ? new NoVersion(error.message) : error;
        });
        linkCommands(name, probed.executable, folder);
        return { ...probed, stamp };
      },
    });
    return { version: entry.data.version, executable: entry.data.executable, links: entry.folder };
  } catch (error) {
    if (error instanceof NoVersion) return undefined;
    throw error;
  }
}

class NoVersion extends HookdError {}

/** Whether `file` is a version manager's stand-in, which may run any version. */
export function isShim(file: string): boolean {
  if (/\/(shims|\.?(proto|volta)\/bin)\/[^/]+$/.test(file)) return true;
  const real = fs.realpathSync(file);
  if (/\/corepack\/|\/(rustup|volta-shim)$/.test(real)) return true;
  // Older rustups make hard links.
  const rustup = statOrNothing(path.join(path.dirname(file), 'rustup'));
  return rustup !== undefined && rustup.ino === statOrNothing(file)?.ino;
}
