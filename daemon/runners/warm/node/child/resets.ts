// Empties the caches in which a tool keeps its configs from one run to the next.

import fs from 'node:fs';
import Module from 'node:module';
import { pathToFileURL } from 'node:url';
import { intercept } from './callers.js';

interface Prettier {
  clearConfigCache(): unknown;
}

interface CspellModules {
  clearCachedFiles(): Promise<void>;
  envToTemplateVars(env: NodeJS.ProcessEnv): object;
  FileResolver: { prototype: object };
}

let hasRenewedTemplates = false;

export async function resetPrettier(folder: string): Promise<void> {
  const main = fs.existsSync(`${folder}index.mjs`) ? 'index.mjs' : 'index.js';
  const api = await load<Partial<Prettier> & { default: Prettier }>(folder + main);
  await (api.clearConfigCache ?? api.default.clearConfigCache)();
}

/** Dictionaries, which take most of a cold run to load, stay unless their files have changed. */
export async function resetCspell(folder: string, env: NodeJS.ProcessEnv): Promise<void> {
  const library = Module.createRequire(folder)
    .resolve.paths('cspell-lib')
    ?.map((modules) => `${modules}/cspell-lib/dist/lib`)
    .find((candidate) => fs.existsSync(candidate));
  const part = (name: string): Promise<CspellModules> => load(`${library}/${name}.js`);
  if (!hasRenewedTemplates) {
    // A config may say `${env:NAME}`, which cspell looks up in a copy made in the first run.
    const { envToTemplateVars } = await part('util/templates');
    const { FileResolver } = await part('util/resolveFile');
    intercept(FileResolver.prototype, '_resolveFile', ([name], resolver) => {
      if (!String(name).includes('${env:')) return;
      Object.assign(resolver as object, { templateReplacements: envToTemplateVars(env) });
    });
    hasRenewedTemplates = true;
  }
  await (await part('clearCachedFiles')).clearCachedFiles();
}

function load<Exports>(file: string): Promise<Exports> {
  return import(pathToFileURL(file).href) as Promise<Exports>;
}
