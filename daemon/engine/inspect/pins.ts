import type { Config } from '../../config/model.js';
import type { RepoContext } from '../../git/repository.js';
import { languageNamed } from '../../languages/table.js';
import { isForcedToPath, readPins } from '../../toolchains/pins.js';
import { resolvePins } from '../../toolchains/resolve-pins.js';
import { findTool, resolveTool } from '../../toolchains/resolve.js';
import type { Tool } from '../../toolchains/tool.js';
import { programsOf } from '../plan/job.js';

export interface PinState {
  tool: string;
  request: string;
  /** A manifest, or `hook ID`. */
  askedBy: string;
  /** Whether it is fetched when missing. */
  installs: boolean;
  found: Pick<Tool, 'version' | 'origin' | 'executable'> | null;
}

/** Every version that a manifest or a hook asks for, and the tool that answers it. */
export async function surveyPins(
  context: RepoContext,
  config: Config | undefined,
  { fetch }: { fetch: boolean },
): Promise<PinState[]> {
  const steps = (await config?.plan(context, { event: '*', args: [], details: {} }))?.steps ?? [];
  const states = new Map<string, PinState>();
  const add = (pin: Omit<PinState, 'found'>, tool: Tool | undefined): void => {
    const found = tool && {
      version: tool.version,
      origin: tool.origin,
      executable: tool.executable,
    };
    states.set(JSON.stringify(pin), { ...pin, found: found ?? null });
  };
  for (const dir of new Set(['', ...steps.map((step) => step.dir)])) {
    for (const { pin, tool } of await resolvePins(context, readPins(context, dir), { fetch })) {
      add(
        { tool: pin.tool, request: pin.version, askedBy: pin.file, installs: pin.installs },
        tool,
      );
    }
  }
  for (const step of steps) {
    for (const { language, version } of programsOf(step).flatMap((p) => p.environment ?? [])) {
      const tool = languageNamed(language).toolchain;
      if (!tool || ['default', 'system'].includes(version)) continue;
      if (isForcedToPath(context.env, tool)) continue;
      const askedBy = `hook ${step.id}`;
      const { cacheDir, timeoutMs } = readPins(context, step.project);
      const look = fetch ? resolveTool : findTool;
      const found = await look(context, tool, version, { cacheDir, timeoutMs, askedBy });
      add({ tool, request: version, askedBy, installs: true }, found);
    }
  }
  return [...states.values()];
}
