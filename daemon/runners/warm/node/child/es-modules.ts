import Module from 'node:module';
import { takeInternalLoader } from './internals.js';

export interface ImportHooks {
  /** `url` is undefined when nothing was found. */
  resolved(specifier: string, parentUrl: string | undefined, url: string | undefined): void;
  rename(url: string): string;
}

interface Resolution {
  url: string;
}

interface HookContext {
  parentURL?: string;
  conditions: Iterable<string>;
}

type NextResolve = (specifier: string, context: HookContext) => Resolution;
type Resolve = (
  this: unknown,
  specifier: string,
  parentUrl?: string,
  ...rest: unknown[]
) => Resolution;

/** See and redirect every `import`. Returns false on a Node where that cannot be done. */
export function hookImports(hooks: ImportHooks): boolean {
  const { registerHooks } = Module as { registerHooks?: (hooks: object) => void };
  if (!registerHooks) return patchLoader(hooks);
  registerHooks({
    resolve(specifier: string, context: HookContext, next: NextResolve): Resolution {
      const resolve = (): Resolution => next(specifier, context);
      // A `require` comes here too, and is seen by the hooks on CommonJS.
      if (![...context.conditions].includes('import')) return resolve();
      return renamed(hooks, observed(hooks, specifier, context.parentURL, resolve));
    },
  });
  return true;
}

// Before 22.15 the only public hooks run in another thread, which makes every import slower.
// Those versions no longer change, so their internals are safe to lean on.
function patchLoader(hooks: ImportHooks): boolean {
  const loader = takeInternalLoader();
  const methods = (loader ? Object.getPrototypeOf(loader) : {}) as Record<string, Resolve>;
  const { resolve, defaultResolve } = methods;
  if (!resolve || !defaultResolve) return false;
  methods.defaultResolve = function (specifier, parentUrl, ...rest) {
    const next = (): Resolution => defaultResolve.call(this, specifier, parentUrl, ...rest);
    return renamed(hooks, observed(hooks, specifier, parentUrl, next));
  };
  // Node caches the answers of `defaultResolve`, and one of those may name an earlier copy.
  methods.resolve = function (...args) {
    const result = resolve.apply(this, args);
    return result.url ? renamed(hooks, result) : result;
  };
  return true;
}

function observed(
  hooks: ImportHooks,
  specifier: string,
  parentUrl: string | undefined,
  resolve: () => Resolution,
): Resolution {
  let result: Resolution | undefined;
  try {
    return (result = resolve());
  } finally {
    hooks.resolved(specifier, parentUrl, result?.url);
  }
}

function renamed(hooks: ImportHooks, result: Resolution): Resolution {
  const url = hooks.rename(result.url);
  return url === result.url ? result : { ...result, url };
}
