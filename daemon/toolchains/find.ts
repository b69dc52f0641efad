import path from 'node:path';
import semver from 'semver';
import { homeFolder } from '../store/folders.js';
import type { RunContext } from '../system/context.js';
import { HookdError } from '../system/errors.js';
import { findExecutable, isExecutable, prependPath } from '../system/executables.js';
import type { Inputs } from '../system/inputs.js';
import { mainProgram, managedVersions, type ManagedVersion } from './managers.js';
import { askVersion, isShim, probe } from './probe.js';
import { satisfies, type VersionRequest } from './request.js';
import type { Tool } from './tool.js';
import { isKnownTool, toolFacts } from './tools.js';

export interface Search {
  context: RunContext;
  name: string;
  request: VersionRequest;
  /** Receives all that the answer depends on. */
  inputs: Inputs;
}

const NEWEST_PYTHON_MINOR = 20;

export async function findOnPath(search: Search): Promise<Tool | undefined> {
  const { context, name, request, inputs } = search;
  if (request.alias) return name === 'python' ? findPythonByName(search, request.alias) : undefined;
  const folders = new Set(prependPath(context.env).split(path.delimiter));
  let first = true;
  for (const command of commandNames(name, request)) {
    for (const folder of [...folders].filter((entry) => path.isAbsolute(entry))) {
      const file = path.join(folder, command);
      if (!inputs.watch(file) || !isExecutable(file)) continue;
      const tool = isShim(file)
        ? await behindShim(search, file)
        : await check(search, file, 'PATH');
      if (tool) return first ? { ...tool, bin: undefined } : tool;
      first = false;
    }
    first = false;
  }
  return undefined;
}

export async function findInManagers(search: Search): Promise<Tool | undefined> {
  const { context, name, request, inputs } = search;
  for (const found of managedVersions(context.env, name, inputs)) {
    if (!mayMatch(found, request)) continue;
    const { manager: origin, version, bin } = found;
    const file = mainProgram(bin, name);
    inputs.watch(file ?? bin);
    // There is no telling how a tool that hookd does not know gives its version.
    if (!isKnownTool(name) && satisfies(version, request)) {
      return { name, version, executable: file ?? bin, bin, origin };
    }
    const tool = file && (await check(search, file, origin));
    if (tool) return { ...tool, bin };
  }
  // A GUI's bare PATH may lack even the Node that hookd runs on.
  return name === 'node' && !request.alias ? check(search, process.execPath, 'hookd') : undefined;
}

function commandNames(name: string, { range }: VersionRequest): string[] {
  const [main = name] = toolFacts(name).commands;
  if (name !== 'python') return [main];
  const minors = Array.from({ length: NEWEST_PYTHON_MINOR }, (_, n) => NEWEST_PYTHON_MINOR - n);
  const series = [...minors.map((minor) => `3.${minor}`), '2.7'];
  const wanted = range ? series.filter((version) => semver.intersects(version, range)) : [];
  return [main, 'python', ...wanted.map((version) => `python${version}`)];
}

/** `pypy3`, `python3.13t`, or a path. */
async function findPythonByName(search: Search, program: string): Promise<Tool | undefined> {
  const { context, inputs } = search;
  const file = findExecutable(context, program.replace(/^~(?=\/)/, homeFolder(context.env)));
  if (!file) return undefined;
  inputs.watch(file);
  const real = isShim(file) ? (await askShim(search, file))?.executable : file;
  return real === undefined ? undefined : check(search, real, 'PATH');
}

// Which version a shim runs depends on the folder and the day, so it serves only when any will do.
async function behindShim(search: Search, file: string): Promise<Tool | undefined> {
  return search.request.range ? undefined : askShim(search, file);
}

async function askShim({ context, name }: Search, file: string): Promise<Tool | undefined> {
  try {
    return { name, origin: 'PATH', ...(await askVersion(context, name, file)) };
  } catch (error) {
    if (error instanceof HookdError) return undefined;
    throw error;
  }
}

async function check(search: Search, file: string, origin: string): Promise<Tool | undefined> {
  const { context, name, request, inputs } = search;
  const probed = await probe(context, name, file);
  if (!probed || !satisfies(probed.version, request)) return undefined;
  inputs.watch(probed.links);
  return {
    name,
    version: probed.version,
    executable: probed.executable,
    bin: probed.links,
    origin,
  };
}

function mayMatch({ manager, label, version }: ManagedVersion, request: VersionRequest): boolean {
  const { alias, range } = request;
  // rustup's folders are a channel and a platform: `nightly` is not `nightly-2024-05-01`.
  if (alias) return label.startsWith(`${alias}-`) && !/^\d/.test(label.slice(alias.length + 1));
  return manager === 'rustup' || range === undefined || semver.satisfies(version, range);
}
