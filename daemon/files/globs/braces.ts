import type { Scanner } from '../scanner.js';

const MAX_DEPTH = 100;

/**
 * Read `{a,b}` if it is next. `readBranch` must stop where `endsBranch` says.
 * `depth` counts the braces that are already open.
 */
export function readBraces<Branch>(
  scanner: Scanner,
  depth: number,
  readBranch: (depth: number) => Branch,
  { endCloses = false } = {},
): Branch[] | undefined {
  const at = scanner.index;
  if (!scanner.skip('{')) return undefined;
  if (depth >= MAX_DEPTH) scanner.invalid('braces are nested too deeply', at);
  const branches = [readBranch(depth + 1)];
  while (scanner.skip(',')) branches.push(readBranch(depth + 1));
  if (!scanner.skip('}') && !endCloses) scanner.invalid('"{" is never closed', at);
  return branches;
}

export function endsBranch(scanner: Scanner, depth: number): boolean {
  return scanner.done || (depth > 0 && scanner.sees(/[,}]/y));
}
