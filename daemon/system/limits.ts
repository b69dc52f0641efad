const MiB = 1024 * 1024;

/** Bounds that keep one bad input from taking the daemon down. docs/limits.md lists them. */
export const LIMITS = {
  requestBytes: 32 * MiB,
  configBytes: 2 * MiB,
  /** Values in a config once its YAML aliases are expanded. */
  configNodes: 200_000,
  configDepth: 100,
  /** Output kept per step: the first and last half of this. */
  outputBytes: 4 * MiB,
  /** The largest file a built-in hook holds in memory. */
  builtinFileBytes: 256 * MiB,
  /** The largest file a built-in hook takes apart into values or lines to sort. */
  builtinParseBytes: 16 * MiB,
  /** Nesting that a built-in hook follows in JSON, YAML or TOML. */
  builtinDepth: 300,
  /** Time one step's patterns may take over all paths. */
  patternMs: 5000,
} as const;
