import path from 'node:path';
import { forOtherRepositories } from '../git/clone.js';
import {
  ensureEntry,
  entriesIn,
  entryKey,
  entryPath,
  markUsed,
  type Entry,
} from '../store/entries.js';
import { recordVitalFiles, vitalFileProblem, type VitalFiles } from '../store/vital-files.js';
import type { RunContext } from '../system/context.js';
import { HookdError } from '../system/errors.js';
import { prependPath } from '../system/executables.js';
import type { Search } from './find.js';
import { mainProgram } from './managers.js';
import { askVersion } from './probe.js';
import { bestFirst, satisfies } from './request.js';
import type { Delivery, Order, Prerequisites } from './suppliers/order.js';
import type { Tool } from './tool.js';
import { isKnownTool } from './tools.js';

export interface StoredTool extends Tool {
  bin: string;
  /** What was asked for. An alias keeps the meaning it had when it was fetched. */
  request: string;
  platform: string;
  vitalFiles: VitalFiles;
}

const PLATFORM = `${process.platform}-${process.arch}`;

export function findInStore(search: Search, cacheDir: string | undefined): Tool | undefined {
  const { context, name, request, inputs } = search;
  const folders = [cacheDir, storeFolder(context)].filter((folder) => folder !== undefined);
  for (const folder of folders) inputs.watch(folder);
  const [best] = folders
    .flatMap((folder) => entriesIn<StoredTool>(folder))
    .filter(({ data }) => data.name === name && data.platform === PLATFORM)
    .filter(
      ({ data }) =>
        data.request === request.text || (!request.alias && satisfies(data.version, request)),
    )
    .filter(isIntact)
    .sort((a, b) => bestFirst(a.data, b.data));
  return best && use(search, best);
}

export async function fetchTool(
  search: Search,
  cacheDir: string | undefined,
  prerequisites: Prerequisites,
): Promise<Tool> {
  const { context, name, request } = search;
  const title = `${name} ${request.text}`.trim();
  const key = entryKey(title, [name, request.text, PLATFORM]);
  const entry = await ensureEntry<StoredTool>(context, {
    path: path.join(cacheDir ?? storeFolder(context), key),
    title,
    isUsable: isIntact,
    async build(caller, folder) {
      const { supply } = await import('./suppliers/index.js');
      // Away from the project, whose own settings must not choose what goes in a shared store.
      const env = { ...forOtherRepositories(caller.env), PWD: folder };
      const order = {
        ...prerequisites,
        context: { ...caller, cwd: folder, env },
        name,
        request,
        project: caller.cwd,
      };
      return accept(order, await supply(order));
    },
  });
  return use(search, entry);
}

async function accept({ context, name, request }: Order, delivery: Delivery): Promise<StoredTool> {
  const { bin, vitalFiles = [] } = delivery;
  const executable = mainProgram(bin, name) ?? bin;
  let version = delivery.version ?? '0.0.0';
  if (isKnownTool(name)) {
    // Scripts from npm need a Node, and hookd's own will do where PATH has none.
    const PATH = prependPath({ PATH: path.dirname(process.execPath) }, prependPath(context.env));
    ({ version } = await askVersion(
      { ...context, env: { ...context.env, PATH } },
      name,
      executable,
    ));
    if (!satisfies(version, request)) throw new HookdError(`what came is version ${version}.`);
  }
  return {
    ...{ name, version, executable, bin, origin: 'hookd' },
    request: request.text,
    platform: PLATFORM,
    vitalFiles: recordVitalFiles([executable, ...vitalFiles]),
  };
}

function use({ inputs }: Search, entry: Entry<StoredTool>): Tool {
  markUsed(entry);
  for (const file of Object.keys(entry.data.vitalFiles)) inputs.watch(file);
  const { name, version, executable, bin, origin } = entry.data;
  return { name, version, executable, bin, origin };
}

function isIntact({ data }: Entry<StoredTool>): boolean {
  return !vitalFileProblem(data.vitalFiles);
}

function storeFolder(context: RunContext): string {
  return entryPath(context, 'toolchains', '');
}
