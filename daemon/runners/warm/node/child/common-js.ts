import Module from 'node:module';
import path from 'node:path';
import { intercept } from './callers.js';

// Undocumented, and relied on by so many packages that it does not change.
interface CommonJsLoader {
  _cache: Record<string, NodeJS.Module>;
  _load(specifier: string, parent: NodeJS.Module | null, isMain: boolean): unknown;
  _nodeModulePaths(folder: string): string[];
  _resolveFilename(
    specifier: string,
    parent: NodeJS.Module | null | undefined,
    isMain: boolean,
    options?: { paths?: string[] },
  ): string;
  globalPaths: string[];
}

export const CommonJs = Module as unknown as CommonJsLoader;

export type Unload = (which: (file: string) => boolean) => void;

export interface RequireHooks {
  /** `file` is undefined when nothing was found. `require.resolve` comes here too. */
  resolved: (specifier: string, parent: string, file: string | undefined) => void;
  loading: (file: string) => void;
}

interface Compilation {
  module: NodeJS.Module;
  source: string;
  file: string;
  format: string | undefined;
}

type Compile = (module: NodeJS.Module, source: string, file: string, format?: string) => unknown;

/** See every `require`. */
export function hookRequire({ resolved, loading }: RequireHooks): Unload {
  intercept(Module.prototype, 'load', ([file]) => loading(file as string));
  const resolve = CommonJs._resolveFilename;
  // By name, not by module: a module that is held here could never be freed.
  const requests = new Map<string, { specifier: string; parent: string; file: string }>();
  let refusing = false;
  CommonJs._resolveFilename = (specifier, parent, isMain, options) => {
    if (refusing) throw new Error('Not now');
    let file: string | undefined;
    try {
      file = resolve.call(CommonJs, specifier, parent, isMain, options);
      return file;
    } finally {
      if (file && parent?.filename && path.isAbsolute(file) && !options?.paths) {
        requests.set(`${parent.path}\0${specifier}`, { specifier, parent: parent.filename, file });
      }
      const origins = options?.paths?.map((folder) => path.resolve(folder, '_'));
      for (const origin of origins ?? [parent?.filename ?? path.resolve('_')]) {
        resolved(specifier, origin, file);
      }
    }
  };

  return (which) => {
    const gone = new Set(Object.keys(CommonJs._cache).filter(which));
    for (const file of gone) Reflect.deleteProperty(CommonJs._cache, file);
    for (const module of Object.values(CommonJs._cache)) {
      module.children &&= module.children.filter(({ filename }) => !gone.has(filename));
    }
    // Node keeps a short cut to each module it has loaded, and through that would take one that
    // `import` has only announced for a cycle. Asking for a module that is gone drops the short cut.
    refusing = true;
    for (const [key, request] of requests) {
      if (!gone.has(request.file)) continue;
      requests.delete(key);
      try {
        CommonJs._load(request.specifier, new Module(request.parent), false);
      } catch {
        // Refused above, so that nothing is loaded.
      }
    }
    refusing = false;
  };
}

/** Stand between the text of each required file and its evaluation, which `compile` does. */
export function aroundCompile(around: (what: Compilation, compile: Compile) => unknown): void {
  type Method = (this: NodeJS.Module, source: string, file: string, ...rest: unknown[]) => unknown;
  const methods = Module.prototype as unknown as { _compile: Method };
  const original = methods._compile;
  methods._compile = function (source, file, format, ...rest) {
    return around(
      { module: this, source, file, format: format as string | undefined },
      (module, text, name, as) => original.call(module, text, name, as ?? format, ...rest),
    );
  };
}
