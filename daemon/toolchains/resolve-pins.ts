import type { RunContext } from '../system/context.js';
import { HookdError } from '../system/errors.js';
import { findExecutable } from '../system/executables.js';
import type { Inputs } from '../system/inputs.js';
import type { Pin, Pins } from './pins.js';
import { isShim } from './probe.js';
import { findTool, resolveTool, type ResolveOptions } from './resolve.js';
import { withResolutions, type Resolution, type Tool } from './tool.js';
import { isKnownTool, toolFacts } from './tools.js';

/** Find each pinned tool in turn, with those before it in force. */
export async function resolvePins(
  context: RunContext,
  { pins, cacheDir, timeoutMs }: Pins,
  { fetch, inputs }: { fetch: boolean; inputs?: Inputs },
): Promise<Resolution[]> {
  let resolutions: Resolution[] = [];
  for (const pin of pins) {
    const inner = { ...context, env: withResolutions(context.env, resolutions) };
    const options = { cacheDir, timeoutMs, inputs, askedBy: pin.file };
    const tool = pin.installs
      ? await (fetch ? resolveTool : findTool)(inner, pin.tool, pin.version, options)
      : await choose(inner, pin, options);
    resolutions = [...resolutions, { pin, tool }];
  }
  return resolutions;
}

async function choose(
  context: RunContext,
  { tool, version }: Pin,
  options: ResolveOptions,
): Promise<Tool | undefined> {
  // An active environment was chosen by hand, and holds the packages that the hooks need.
  if (tool === 'python' && (context.env.VIRTUAL_ENV || context.env.CONDA_PREFIX)) return undefined;
  // A version manager's shim reads the file itself.
  const current = findExecutable(context, toolFacts(tool).commands[0] ?? tool);
  if (current) options.inputs?.watch(current);
  if (current && isShim(current)) return undefined;
  if (version.includes('/') && !version.startsWith('lts/')) return undefined;
  try {
    return await findTool(context, tool, version, { ...options, skipPath: !isKnownTool(tool) });
  } catch (error) {
    if (error instanceof HookdError) return undefined; // Such as mise's `ref:main`.
    throw error;
  }
}
