/** A compiled regex or glob. Plain data, so that it can be sent to a worker thread. */
export interface Pattern {
  /** As the user wrote it, for messages. */
  text: string;
  regex: RegExp;
}

/** A path passes when it matches any of `include` (if that is given) and none of `exclude`. */
export interface PathRule {
  include?: readonly Pattern[];
  exclude?: readonly Pattern[];
  /** Put before each path, for patterns that were written for a folder further up. */
  prefix?: string;
}

/** Which files a step wants. Paths are relative to the step's `dir`. */
export interface FileFilter {
  /** A path must pass every rule. */
  rules: readonly PathRule[];
  /** Type tags: all of `types`, any of `typesOr` unless it is empty, none of `excludeTypes`. */
  types: readonly string[];
  typesOr: readonly string[];
  excludeTypes: readonly string[];
  /** A last test, for what tags cannot tell. It is given an absolute path, and the name. */
  accepts?: (file: string, name: string) => boolean;
}

export const ANY_FILE: FileFilter = { rules: [], types: [], typesOr: [], excludeTypes: [] };

export function passesRule(
  rule: PathRule,
  path: string,
  onTest?: (pattern: string, path: string) => void,
): boolean {
  const matches = (pattern: Pattern): boolean => {
    onTest?.(pattern.text, path);
    return pattern.regex.test((rule.prefix ?? '') + path);
  };
  return (rule.include?.some(matches) ?? true) && !rule.exclude?.some(matches);
}

export function passesTypes(filter: FileFilter, tags: ReadonlySet<string>): boolean {
  for (const tag of filter.types) if (!tags.has(tag)) return false;
  for (const tag of filter.excludeTypes) if (tags.has(tag)) return false;
  return filter.typesOr.length === 0 || filter.typesOr.some((tag) => tags.has(tag));
}
