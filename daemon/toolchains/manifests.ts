import { parseToml, parseYaml, tableOf, type Table } from './parsers.js';

/** What one file says. A version of `undefined` lifts a pin made further up. */
export interface Manifest {
  versions: [tool: string, version: string | undefined][];
  cacheDir?: string;
  timeoutMs?: number;
  /** Another file of the same format, relative to this one, on which this one builds. */
  extends?: string;
}

export interface ManifestFormat {
  files: readonly string[];
  /** Whether its versions are fetched when missing, or only choose among those installed. */
  installs: boolean;
  parse(text: string): Manifest;
}

/** Weakest first. */
export const MANIFEST_FORMATS: readonly ManifestFormat[] = [
  {
    files: ['.node-version', '.nvmrc'],
    installs: false,
    parse: (text) => oneVersion('node', text),
  },
  { files: ['.python-version'], installs: false, parse: (text) => oneVersion('python', text) },
  { files: ['.tool-versions'], installs: false, parse: toolVersions },
  { files: ['.mise.toml', 'mise.toml'], installs: false, parse: miseToml },
  { files: ['.prototools'], installs: true, parse: protoTools },
  {
    files: ['.moon/toolchain.yml', '.moon/toolchains.yml'],
    installs: true,
    parse: (text) => moonToolchains(parseYaml(text)),
  },
  { files: ['moon.yml'], installs: true, parse: moonProject },
  { files: ['toolchain.json'], installs: true, parse: toolchainJson },
];

function oneVersion(tool: string, text: string): Manifest {
  const version = text.replace(/#.*/g, '').trim().split(/\s/)[0];
  return { versions: version ? [[tool, version]] : [] };
}

function toolVersions(text: string): Manifest {
  const lines = text.split('\n').map((line) => line.replace(/#.*/, '').trim().split(/\s+/));
  return {
    versions: lines.flatMap(([tool, version]) => (tool && version ? [[tool, version]] : [])),
  };
}

function miseToml(text: string): Manifest {
  const tools = Object.entries(tableOf(parseToml(text).tools));
  return {
    versions: tools.flatMap(([tool, value]) => {
      const [first] = [value].flat();
      const version = typeof first === 'string' ? first : tableOf(first).version;
      return typeof version === 'string' ? [[tool, version]] : [];
    }),
  };
}

function protoTools(text: string): Manifest {
  // Its tables are settings and plugins. proto's own version means nothing to a hook.
  const tools = Object.entries(parseToml(text)).filter(
    ([k, v]) => typeof v !== 'object' && k !== 'proto',
  );
  return { versions: tools.map(([tool, version]) => [tool, versionText(tool, version)]) };
}

function moonProject(text: string): Manifest {
  const project = parseYaml(text);
  return moonToolchains(tableOf(project.toolchains ?? project.toolchain));
}

function moonToolchains(table: Table): Manifest {
  const versions: Manifest['versions'] = [];
  for (const [key, value] of Object.entries(table)) {
    const tool = key.replace(/^unstable_/, '');
    if (['proto', 'moon', 'typescript', 'javascript'].includes(tool)) continue;
    if (typeof value === 'string' && /^(false|null|~)$/.test(value)) {
      versions.push([tool, undefined]);
    }
    const settings = tableOf(value);
    if (settings.version) versions.push([tool, versionText(tool, settings.version)]);
    // moon 1 keeps a package manager inside its runtime.
    for (const manager of ['npm', 'pnpm', 'yarn', 'bun', 'uv']) {
      const { version } = tableOf(settings[manager]);
      if (version) versions.push([manager, versionText(manager, version)]);
    }
  }
  const base = table.extends;
  return {
    versions,
    extends: typeof base === 'string' && !base.includes('://') ? base : undefined,
  };
}

function toolchainJson(text: string): Manifest {
  const { schema, tools, cache_dir, resolution_timeout_sec: seconds } = tableOf(JSON.parse(text));
  // The name is common enough to belong to some other program.
  if (schema === undefined && tools === undefined) return { versions: [] };
  if (schema !== undefined && schema !== 'v1') {
    throw new Error(`\`schema\` is ${JSON.stringify(schema)}, and this hookd reads only "v1"`);
  }
  if (tools !== undefined && tableOf(tools) !== tools) {
    throw new Error('`tools` must be an object, such as {"node": {"version": "22.11.0"}}');
  }
  if (cache_dir !== undefined && (typeof cache_dir !== 'string' || !/^[^\0]+$/.test(cache_dir))) {
    throw new Error('`cache_dir` must be the path of a folder');
  }
  if (seconds !== undefined && !(typeof seconds === 'number' && seconds > 0)) {
    throw new Error('`resolution_timeout_sec` must be a number above 0');
  }
  return {
    versions: Object.entries(tableOf(tools)).map(([tool, value]) => [
      tool,
      versionText(tool, typeof value === 'object' ? tableOf(value).version : value),
    ]),
    cacheDir: cache_dir,
    timeoutMs: seconds && Math.min(Math.ceil(seconds * 1000), 2 ** 31 - 1),
  };
}

function versionText(tool: string, version: unknown): string {
  if (typeof version === 'string' && version !== '') return version;
  throw new Error(`\`${tool}\` needs a version in quotes, such as "1.2.3"`);
}
