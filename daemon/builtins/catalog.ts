// What is known of built-in hooks without loading any of them.

import { UsageError } from '../system/errors.js';
import { parseArguments, type Arguments } from './arguments.js';
import { findRelease, isOlder, NEVER_BUILT_IN, type Release } from './releases.js';
import { BUILTINS, type Builtin, type ManifestFields } from './table.js';

/** An entry of a `.pre-commit-hooks.yaml`, with that file's keys and defaults. */
export interface BuiltinManifest extends ManifestFields {
  id: string;
  entry: string;
  language: string;
}

export interface PinnedHook {
  url: string;
  rev: string;
  id: string;
  /** Set when the config overrides it. */
  entry?: string;
  args: readonly string[];
}

/** The hooks that `repo: builtin` offers. */
export const BUILTIN_IDS: readonly string[] = [...BUILTINS]
  .filter(([, builtin]) => !builtin.unlisted)
  .map(([id]) => id);

/** The manifest entry of a hook that `repo: builtin` offers. */
export function describeBuiltin(id: string): BuiltinManifest | undefined {
  const builtin = BUILTINS.get(id);
  return builtin && !builtin.unlisted ? manifestOf(id, builtin) : undefined;
}

/** Whether it may be given a regex of the user's, which can take any time, or further files. */
export function runsUserPatterns(id: string, args: readonly string[]): boolean {
  const builtin = BUILTINS.get(id);
  if (!builtin || builtin.operands) return true;
  const parsed = args.length > 0 ? tryArguments(builtin, args, false) : { positional: [] };
  const takesPattern = builtin.options?.some(({ names }) =>
    names.some((name) => /pattern|deny|require/.test(name)),
  );
  return !parsed || parsed.positional.length > 0 || (args.length > 0 && Boolean(takesPattern));
}

/** Whether each file could be checked alone, with the same result. */
export function isPerFile(id: string, args: readonly string[]): boolean {
  return BUILTINS.get(id)?.perFile === true && !runsUserPatterns(id, args);
}

/** Whether its verdict depends on nothing but the names and the bytes of the files that it is given. */
export function readsOnlyBytes(id: string, args: readonly string[]): boolean {
  const builtin = BUILTINS.get(id);
  if (!builtin?.bytesOnly) return false;
  // Other words among its arguments are further files.
  return (
    builtin.operands !== undefined || tryArguments(builtin, args, false)?.positional.length === 0
  );
}

export function builtinEffect(id: string, args: readonly string[]): 'reads' | 'writes' {
  const builtin = BUILTINS.get(id);
  if (!builtin?.writes) return 'reads';
  const parsed = tryArguments(builtin, args, false);
  return !parsed || builtin.writes(parsed) ? 'writes' : 'reads';
}

/** The hook's manifest entry at that `rev`, if the built-in of the same id does just what it does. */
export function standsIn({ url, rev, id, entry, args }: PinnedHook): BuiltinManifest | undefined {
  const builtin = BUILTINS.get(id);
  const release = findRelease(url, rev);
  if (!builtin?.since || !release || isOlder(release, builtin.since)) return undefined;

  const manifest = manifestOf(id, builtin);
  for (const [changedIn, fields] of Object.entries(builtin.before ?? {})) {
    if (isOlder(release, changedIn as Release)) Object.assign(manifest, fields);
  }
  if (entry !== undefined && entry !== manifest.entry) return undefined;
  // Further file names in `args` are left to the original: the engine knows nothing of them.
  return tryArguments(builtin, args, true)?.positional.length === 0 ? manifest : undefined;
}

/** Every id that a known release of pre-commit-hooks may have. Undefined for any other repository. */
export function upstreamIds(url: string, rev: string): string[] | undefined {
  const builtIn = [...BUILTINS].flatMap(([id, { since }]) => (since ? id : []));
  return findRelease(url, rev) && [...builtIn, ...NEVER_BUILT_IN];
}

function manifestOf(id: string, builtin: Builtin): BuiltinManifest {
  return { id, entry: id, language: builtin.since ? 'python' : 'system', ...builtin.manifest };
}

function tryArguments(
  builtin: Builtin,
  args: readonly string[],
  asOriginal: boolean,
): Arguments | undefined {
  try {
    return parseArguments(args, builtin.options, asOriginal);
  } catch (error) {
    if (error instanceof UsageError) return undefined;
    throw error;
  }
}
