import fs from 'node:fs';
import path from 'node:path';
import { LRUCache } from 'lru-cache';
import { decodeText } from '../files/text.js';
import { homeFolder } from '../store/folders.js';
import { isEnabled, type Environment } from '../system/context.js';
import { digestOf } from '../system/digest.js';
import { errorMessage, HookdError } from '../system/errors.js';
import { Inputs } from '../system/inputs.js';
import { LIMITS } from '../system/limits.js';
import { MANIFEST_FORMATS, type Manifest, type ManifestFormat } from './manifests.js';
import { canonicalName, toolFacts } from './tools.js';

export interface Pin {
  tool: string;
  version: string;
  /** The manifest that says so, relative to the root. */
  file: string;
  /** Whether it is fetched when missing, or only chooses among the versions installed. */
  installs: boolean;
}

export interface Pins {
  /** Runtimes first. */
  pins: readonly Pin[];
  cacheDir?: string;
  timeoutMs?: number;
}

interface Project {
  env: Environment;
  repo: { root: string };
}

/** The files, in any folder, that can have a tool fetched. */
export const MANIFEST_FILES: readonly string[] = MANIFEST_FORMATS.flatMap(({ files, installs }) =>
  installs ? files : [],
);

// Neither a path nor an option, to whichever program is handed it.
const TOOL_NAME = /^(\w+:(@?\w[\w.-]*\/)*)?\w[\w.-]*$/;
const MOST_EXTENDS = 8;

const known = new LRUCache<string, { pins: Pins; inputs: Inputs }>({ max: 512 });

/** The pins in force in `dir`, a folder relative to the root. The nearest manifest wins. */
export function readPins({ env, repo }: Project, dir: string): Pins {
  if (isForcedToPath(env, '*')) return { pins: [] };
  const key = `${repo.root}\0${dir}\0${env.HOME}`;
  let cached = known.get(key);
  if (!cached?.inputs.unchanged()) {
    const inputs = new Inputs();
    known.set(key, (cached = { pins: collect({ env, repo }, dir, inputs), inputs }));
  }
  return {
    ...cached.pins,
    pins: cached.pins.pins.filter(({ tool }) => !isForcedToPath(env, tool)),
  };
}

/** Changes whenever pre-warming those folders would fetch something else. Empty if nothing. */
export function pinsDigest(project: Project, dirs: Iterable<string>): string {
  const fetched = [...new Set(dirs)].sort().flatMap((dir) => {
    const { pins, cacheDir } = readPins(project, dir);
    return pins.filter((pin) => pin.installs).map((pin) => [dir, pin.tool, pin.version, cacheDir]);
  });
  return fetched.length > 0 ? digestOf(JSON.stringify(fetched)) : '';
}

/** Whether the user has asked for `tool` to be taken from PATH, whatever is pinned. */
export function isForcedToPath(env: Environment, tool: string): boolean {
  if (isEnabled(env.HOOKD_SYSTEM_TOOLS)) return true;
  const moon = env.MOON_TOOLCHAIN_FORCE_GLOBALS ?? '';
  return /^(1|true|yes|on|\*)$/i.test(moon) || moon.split(/\s*,\s*/).includes(tool);
}

function collect({ env, repo }: Project, dir: string, inputs: Inputs): Pins {
  const pins = new Map<string, Pin>();
  const settings: Omit<Pins, 'pins'> = {};
  const names = dir.split('/').filter((name) => name !== '' && name !== '.');
  for (let depth = 0; depth <= names.length; depth++) {
    const folder = path.join(repo.root, ...names.slice(0, depth));
    for (const format of MANIFEST_FORMATS) {
      const manifests = format.files.flatMap((name) =>
        read(path.join(folder, name), format, inputs),
      );
      for (const { file, versions, cacheDir, timeoutMs } of manifests) {
        const from = { file: path.relative(repo.root, file), installs: format.installs };
        for (const [name, version] of versions) {
          const tool = canonicalName(name);
          if (pins.get(tool)?.installs && !format.installs) continue;
          if (version === undefined || version === 'system') pins.delete(tool);
          else pins.set(tool, { tool, version, ...from });
        }
        const expanded = cacheDir?.replace(/^~(?=\/|$)/, () => homeFolder(env));
        if (expanded) settings.cacheDir = path.resolve(folder, expanded);
        if (timeoutMs) settings.timeoutMs = timeoutMs;
      }
    }
  }
  const rank = ({ tool }: Pin): number => (toolFacts(tool).runtime ? 0 : tool === 'uv' ? 1 : 2);
  return { ...settings, pins: [...pins.values()].sort((a, b) => rank(a) - rank(b)) };
}

/** The manifest at `file`, if there is one, after any that it extends. */
function read(
  file: string,
  format: ManifestFormat,
  inputs: Inputs,
  depth = 0,
): (Manifest & { file: string })[] {
  const stat = inputs.watch(file);
  if (!stat?.isFile() && depth === 0) return [];
  let manifest;
  try {
    if (!stat?.isFile()) throw new Error('another manifest extends it, and it is not there');
    if (stat.size > LIMITS.configBytes) throw new Error('it is too large');
    if (depth > MOST_EXTENDS) throw new Error('`extends` goes round in a circle');
    manifest = format.parse(decodeText(fs.readFileSync(file), path.basename(file)));
    const bad = manifest.versions.find(([tool]) => !TOOL_NAME.test(tool));
    if (bad && format.installs) throw new Error(`\`${bad[0]}\` is not the name of a tool`);
  } catch (error) {
    // A version manager's own file is its business: it never stopped a commit, and still does not.
    if (!format.installs) return [];
    throw new HookdError(`${file}: ${errorMessage(error).trim()}`, {
      remedy: 'Correct the file, or set HOOKD_SYSTEM_TOOLS=1 to use the tools on PATH.',
      cause: error,
    });
  }
  const base = manifest.extends && path.resolve(path.dirname(file), manifest.extends);
  const versions = manifest.versions.filter(([tool]) => TOOL_NAME.test(tool));
  return [...(base ? read(base, format, inputs, depth + 1) : []), { ...manifest, versions, file }];
}
