import type { RunContext } from '../system/context.js';
import { HookdError } from '../system/errors.js';
import { Inputs } from '../system/inputs.js';
import { findInManagers, findOnPath, type Search } from './find.js';
import { parseRequest } from './request.js';
import { fetchTool, findInStore } from './stored.js';
import type { Tool } from './tool.js';
import { toolFacts } from './tools.js';

export interface ResolveOptions {
  /** Where fetched tools are kept, if not in hookd's own cache. */
  cacheDir?: string;
  /** How long fetching one may take. */
  timeoutMs?: number;
  /** Who asks for it, for messages. */
  askedBy?: string;
  /** Receives all that the answer depends on. */
  inputs?: Inputs;
  /** Look only at what version managers and hookd have installed. */
  skipPath?: boolean;
}

/** An installed `name` that is the `version` asked for: on PATH, a manager's, or hookd's own. */
export async function findTool(
  context: RunContext,
  name: string,
  version: string,
  { cacheDir, askedBy, skipPath, inputs = new Inputs() }: ResolveOptions = {},
): Promise<Tool | undefined> {
  const request = parseRequest(name, version, askedBy);
  // With no supplier to say what is the latest, it is whatever is installed.
  const vague = request.alias === 'latest' && !toolFacts(name).supply;
  const search: Search = { context, name, inputs, request: vague ? { text: '' } : request };
  return (
    (skipPath ? undefined : await findOnPath(search)) ??
    (await findInManagers(search)) ??
    findInStore(search, cacheDir)
  );
}

/** The tool, fetched if it is not installed, unless the `version` asked for is `system`. */
export async function resolveTool(
  context: RunContext,
  name: string,
  version: string,
  options: ResolveOptions = {},
): Promise<Tool> {
  const found = await findTool(context, name, version, options);
  if (found) return found;

  const request = parseRequest(name, version);
  const wanted = request.text ? `${name} ${request.text}` : name;
  const subject = options.askedBy ? `${wanted}, which ${options.askedBy} asks for,` : wanted;
  const remedy = `Install ${wanted} and put it on PATH`;
  if (version === 'system') {
    throw new HookdError(`${subject} is not installed.`, { remedy: `${remedy}.` });
  }
  const { timeoutMs } = options;
  const timeout = timeoutMs === undefined ? [] : [AbortSignal.timeout(timeoutMs)];
  const signal = AbortSignal.any([context.signal, ...timeout]);
  try {
    const usual = parseRequest(name, toolFacts(name).usual ?? '');
    const search = {
      context: { ...context, signal },
      name,
      inputs: options.inputs ?? new Inputs(),
    };
    return await fetchTool(
      { ...search, request: request.text ? request : usual },
      options.cacheDir,
      { findTool, resolveTool },
    );
  } catch (error) {
    const late = signal.aborted && !context.signal.aborted;
    if (!late && !(error instanceof HookdError)) throw error;
    const cause = late
      ? `it took over ${(timeoutMs ?? 0) / 1000} s, the manifest's \`resolution_timeout_sec\`.`
      : (error as HookdError).message;
    const otherwise = ', correct the version, or set HOOKD_SYSTEM_TOOLS=1 to use what is there';
    throw new HookdError(`${subject} is not installed and could not be fetched: ${cause}`, {
      remedy: `${remedy}${request.text ? otherwise : ''}.`,
      cause: error,
    });
  }
}
