// Native code reads and writes without passing through any function that can be watched. The
// addons named here are known to write nothing. Every other one makes the tool run cold.

import { intercept, packageOf } from './callers.js';
import type { DependencyTracker } from './dependency-tracker.js';
import type { RememberedReads } from './remembered-reads.js';

// They read folders, package.json and tsconfig.json unseen, and cache them in each ResolverFactory.
const RESOLVER = /^@(?:unrs\/resolver-binding|oxc-resolver\/binding)-/;

// They read nothing: their result depends on the text that they are given.
const PARSER = /^@(?:oxc-parser\/binding-|oxc-transform\/binding-)/;

const RESOLVING_METHODS = [
  'sync',
  'async',
  'resolveFileSync',
  'resolveFileAsync',
  'resolveDtsSync',
];

interface Resolver {
  ResolverFactory?: { prototype: object };
}

export function watchNativeAddons(
  tracker: DependencyTracker,
  reads: RememberedReads,
  onUnknown: () => void,
): void {
  process.dlopen = new Proxy(process.dlopen, {
    apply(dlopen, self, args: [module: { exports: Resolver }, file: string]) {
      const [module, file] = args;
      const name = packageOf(file) ?? file;
      if (!RESOLVER.test(name) && !PARSER.test(name)) {
        onUnknown();
        tracker.blame(file, 'loads native code, whose reads and writes cannot be watched');
      }
      Reflect.apply(dlopen, self, args);
      if (RESOLVER.test(name)) watchResolver(module.exports, reads);
    },
  });
}

// Whoever makes a resolver or gets an answer from one is loaded afresh, and so makes a new one.
function watchResolver(addon: Resolver, reads: RememberedReads): void {
  const factory = addon.ResolverFactory as (new (...args: unknown[]) => object) | undefined;
  intercept(addon, 'sync', () => reads.noteUnseen());
  if (!factory) return;
  for (const name of RESOLVING_METHODS) {
    intercept(factory.prototype as object, name, () => reads.noteUnseen());
  }
  addon.ResolverFactory = new Proxy(factory, {
    construct(target, args) {
      reads.noteNativeCache();
      return new target(...args);
    },
  });
}
