import fs from 'node:fs';
import path from 'node:path';
import { forOtherRepositories, restoreTag } from '../git/clone.js';
import { cloneAt } from '../store/clones.js';
import { recordVitalFiles } from '../store/vital-files.js';
import type { RunContext } from '../system/context.js';
import { HookdError } from '../system/errors.js';
import type { Pins } from '../toolchains/pins.js';
import { parseRequest, satisfies } from '../toolchains/request.js';
import { resolvePins } from '../toolchains/resolve-pins.js';
import { findTool, resolveTool } from '../toolchains/resolve.js';
import { linkCommands, withResolutions, type Tool } from '../toolchains/tool.js';
import { activate } from './activate.js';
import type { EnvironmentRecord } from './hook-environment.js';
import { Installation } from './installation.js';
import type { EnvironmentSpec } from './spec.js';
import { languageNamed } from './table.js';

/** Build the environment for `spec` in the empty `folder`. */
export async function install(
  caller: RunContext,
  spec: EnvironmentSpec,
  folder: string,
  pinned: Pins,
): Promise<Omit<EnvironmentRecord, 'title'>> {
  const language = languageNamed(spec.language);
  const others = { ...pinned, pins: pinned.pins.filter(({ tool }) => tool !== language.toolchain) };
  const env = withResolutions(caller.env, await resolvePins(caller, others, { fetch: true }));
  const context = { ...caller, env: forOtherRepositories(env) };

  // Builds write where they run, and the clone serves every environment made from it.
  const clone = spec.source && (await cloneAt(caller, spec.source));
  const source = clone && path.join(folder, 'source');
  if (source) await fs.promises.cp(clone, source, { recursive: true, verbatimSymlinks: true });
  if (source) await restoreTag(caller, source);

  const chosen = await chooseToolchain(context, spec, source, pinned);
  const tool = chosen && { ...chosen, bin: path.join(folder, 'toolchain') };
  if (tool) linkCommands(tool.name, tool.executable, tool.bin);

  const { dependencies } = spec;
  const installation = new Installation(context, (place, env) => activate(language, place, env), {
    folder,
    source,
    dependencies,
    tool,
  });
  await language.install?.(installation);

  const runsOn = language.compiled && takesAny(spec) ? undefined : tool;
  const programs = (language.bin ?? ['bin']).map((name) => path.join(folder, name));
  const vital = [...installation.vitalFiles, ...programs.filter((bin) => fs.existsSync(bin))];
  return {
    language: spec.language,
    folder,
    source,
    tool: runsOn,
    notes: installation.notes,
    vitalFiles: recordVitalFiles(runsOn ? [runsOn.executable, ...vital] : vital),
  };
}

async function chooseToolchain(
  context: RunContext,
  spec: EnvironmentSpec,
  source: string | undefined,
  { cacheDir, timeoutMs }: Pins,
): Promise<Tool | undefined> {
  const { toolchain: name, versionsFor } = languageNamed(spec.language);
  if (!name) return undefined;
  const options = { cacheDir, timeoutMs };
  const tool = await resolveTool(context, name, spec.interpreter ?? spec.version, options);
  const supported = takesAny(spec) && source ? versionsFor?.(source) : undefined;
  try {
    if (!supported || satisfies(tool.version, parseRequest(name, supported))) return tool;
    const look = spec.version === 'system' ? findTool : resolveTool;
    return (await look(context, name, supported, options)) ?? tool;
  } catch (error) {
    // Let the installer itself say whether, and why, the version at hand will not do.
    if (error instanceof HookdError) return tool;
    throw error;
  }
}

function takesAny({ version }: EnvironmentSpec): boolean {
  return version === 'default' || version === 'system';
}
