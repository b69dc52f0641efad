import Module from 'node:module';
import path from 'node:path';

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

/** See every `require`. `file` is undefined when nothing was found. */
export function hookRequire(
  resolved: (specifier: string, parent: string, file: string | undefined) => void,
): Unload {
  const resolve = CommonJs._resolveFilename;
  const requests = new Set<{ specifier: string; parent: NodeJS.Module; file: string }>();
  let refusing = false;
  CommonJs._resolveFilename = (specifier, parent, isMain, options) => {
    if (refusing) throw new Error('Not now');
    let file: string | undefined;
    try {
      file = resolve.call(CommonJs, specifier, parent, isMain, options);
      return file;
    } finally {
      if (file && parent && path.isAbsolute(file) && !options?.paths) {
        requests.add({ specifier, parent, file });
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
    for (const request of requests) {
      if (!gone.has(request.file)) continue;
      requests.delete(request);
      try {
        CommonJs._load(request.specifier, request.parent, false);
      } catch {
        // Refused above, so that nothing is loaded.
      }
    }
    refusing = false;
  };
}
