// A config is evaluated merely to be listed or pre-warmed, so it may be a stranger's. Its imports
// are literal, and are downloaded before any of it runs. It then runs with no network, and each
// thing it reads is allowed by name, which also tells exactly what the result depends on.

import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { RunContext } from '../../../system/context.js';
import { statOrNothing } from '../../../system/inputs.js';
import { ConfigError } from '../../document/place.js';
import { foldersBelow } from '../folders.js';
import { digestOfPath, digestOfVariable, type Evaluation } from './evaluation.js';
import { exactly, explainFailure, findPkl, type Module, type Pkl } from './run.js';

const MOST_READS = 100;
const REFUSED_READ = /Refusing to read resource `([^`]+)`/;

export async function evaluate(context: RunContext, module: Module): Promise<Evaluation> {
  const pkl = await findPkl(context, module);
  const result: Evaluation = { value: undefined, paths: {}, variables: {} };
  const dependOn = (file: string): void => void (result.paths[file] ??= digestOfPath(file));
  dependOn(module.file);

  const modules = await importsOf(pkl, module);
  const resources = new Set<string>();
  const allow = (uri: string): void => {
    const name = /^env:([^*?[{]+)$/.exec(uri)?.[1];
    if (name) result.variables[name] = digestOfVariable(context.env[name]);
    else dependOn(readableFile(module, uri));
    resources.add(uri);
  };
  for (const file of modules.filter(isFile).map((uri) => fileURLToPath(uri))) {
    dependOn(file);
    const source = fs.readFileSync(file, 'utf8');
    // Each variable that is not foreseen costs another evaluation.
    for (const [uri] of source.matchAll(/(?<=\bread\??\(\s*")env:\w+(?=")/g)) allow(uri);
    globbedFolders(file, source).forEach(dependOn);
  }

  const named = modules.filter((uri) => !uri.startsWith('package:')).map(exactly);
  // An `import*` also lists folders.
  const allowedModules = ['package:', 'file:.*/$', ...named];
  for (let round = 0; round < MOST_READS; round++) {
    const outcome = await pkl(['eval'], {
      modules: allowedModules,
      resources: ['package:', ...[...resources].map(exactly)],
    });
    if ('json' in outcome) return { ...result, value: outcome.json };
    const uri = REFUSED_READ.exec(outcome.failure)?.[1];
    if (!uri || resources.has(uri)) throw explainFailure(module, outcome.failure);
    allow(uri);
  }
  throw new ConfigError(`${module.name} reads over ${MOST_READS} files and variables.`, {
    remedy: 'Import the data instead, or read less.',
  });
}

/** Every module that it needs, itself included. Packages are in Pkl's cache afterwards. */
async function importsOf(pkl: Pkl, module: Module): Promise<string[]> {
  const network = module.offline ? [] : ['https:'];
  const outcome = await pkl(['analyze', 'imports'], {
    modules: ['file:', 'package:', ...network],
    resources: ['package:', ...network],
  });
  if ('failure' in outcome) throw explainFailure(module, outcome.failure);
  const { resolvedImports } = outcome.json as { resolvedImports: Record<string, string> };
  return [...new Set(Object.entries(resolvedImports).flat())];
}

function isFile(uri: string): boolean {
  return uri.startsWith('file:');
}

function readableFile({ name, boundary }: Module, uri: string): string {
  const real = (file: string): string => (statOrNothing(file) ? fs.realpathSync(file) : file);
  if (/^file:\/(?!\/[^/])/.test(uri)) {
    const file = fileURLToPath(uri);
    if (path.join(real(file), '/').startsWith(path.join(real(boundary), '/'))) return file;
  }
  throw new ConfigError(`${name} reads \`${uri}\`, which a config may not.`, {
    remedy: 'It may read variables by name and files of the repository, and may import modules.',
  });
}

/** The folders in which a new file could match an `import*`. */
function globbedFolders(file: string, source: string): string[] {
  return [...source.matchAll(/\bimport\*\s*\(?\s*#*"([^":]+)"/g)].flatMap(([, glob = '']) => {
    const [, fixed = '', rest = ''] = /^((?:[^*?[{/]*\/)*)(.*)$/.exec(glob) ?? [];
    const depth = rest.includes('**') ? Infinity : rest.split('/').length - 1;
    return foldersBelow(path.resolve(path.dirname(file), fixed), depth);
  });
}
