import Module from 'node:module';

type Lookup = (id: string) => unknown;

/** The class with which Node decides which of its own modules a program may load. */
type BuiltinModules = Record<string, Lookup | undefined>;

// Each answers with a name or `true` for a module that may be loaded. Not every version has all.
const LOOKUPS = [
  'canBeRequiredByUsers',
  'canBeRequiredWithoutScheme',
  'normalizeRequirableId',
  'isBuiltin',
];

/**
 * Node's loader of ES modules, if this process was started with `--expose-internals`. Afterwards
 * that flag has no effect: a linter that asks whether `internal/x` is built in must hear no.
 */
export function takeInternalLoader(): object | undefined {
  const require = Module.createRequire(import.meta.url);
  try {
    const { getOrInitializeCascadedLoader } = require('internal/modules/esm/loader');
    const loader: object =
      getOrInitializeCascadedLoader?.() ?? require('internal/process/esm_loader').esmLoader;
    const hasSqlite = require('internal/options').getOptionValue('--experimental-sqlite');
    const { constructor } = require('internal/modules/helpers').loadBuiltinModule('fs', 'fs');
    hide(constructor, hasSqlite ? /^(?:node:)?internal\// : /^(?:node:)?(?:internal\/|sqlite$)/);
    return loader;
  } catch {
    return undefined;
  }
}

function hide(builtins: BuiltinModules, hidden: RegExp): void {
  for (const target of [builtins, Module as unknown as BuiltinModules]) {
    for (const name of LOOKUPS) {
      const lookup = target[name];
      const refusal = name === 'normalizeRequirableId' ? undefined : false;
      if (lookup) target[name] = (id) => (hidden.test(id) ? refusal : lookup(id));
    }
  }
  const visible = Module.builtinModules.filter((id) => !hidden.test(id));
  Object.assign(Module, { builtinModules: Object.freeze(visible) });
}
