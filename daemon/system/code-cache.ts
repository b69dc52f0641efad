// Compiling the command line takes as long as starting Node does, so that is done once, at install.

import fs from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import vm from 'node:vm';
import { buildOnDisk } from './installation.js';

/** What scripts/bundle.js makes of cli/start.ts. */
const BUNDLE = new URL('../cli/start.cjs', import.meta.url);
// V8 checks neither that a cache is of this source, nor that it is whole.
const CACHE = `${fileURLToPath(BUNDLE)}.${[buildOnDisk(), process.platform, process.arch, process.version].join('-')}.cache`;

/** The bundle's exports. With no cache for this Node, it is compiled as usual. */
export function loadBundle(): unknown {
  const script = compile(readCache());
  const module = { exports: {} };
  // Code that comes from a cache cannot call `import` itself.
  const importModule = (name: string): Promise<unknown> => import(name);
  const run = script.runInThisContext() as (...args: unknown[]) => void;
  run(module, createRequire(BUNDLE), BUNDLE, importModule);
  return module.exports;
}

export function writeCache(): void {
  const draft = `${CACHE}.${process.pid}`;
  fs.writeFileSync(draft, compile().createCachedData(), { flush: true });
  fs.renameSync(draft, CACHE);
}

function readCache(): Buffer | undefined {
  try {
    return fs.readFileSync(CACHE);
  } catch {
    return undefined;
  }
}

function compile(cachedData?: Buffer): vm.Script {
  const body = fs.readFileSync(BUNDLE, 'utf8');
  const source = `(function (module, require, moduleUrl, importModule) {'use strict';${body}\n})`;
  return new vm.Script(source, { filename: fileURLToPath(BUNDLE), cachedData });
}
