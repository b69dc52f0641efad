import fs from 'node:fs';
import path from 'node:path';
import { runsUserPatterns } from '../builtins/catalog.js';
import type { BuiltinRequest } from '../builtins/run.js';
import { lstatOrNothing } from '../system/inputs.js';

/** Up to this much content takes the built-ins a few milliseconds. */
const SMALL_BYTES = 128 * 1024;

/**
 * The same requests with each file read, once, if they are sure to be short enough for this thread.
 * `known` has contents that are at hand, by name from the root.
 */
export function withSmallContents(
  requests: readonly BuiltinRequest[],
  known?: ReadonlyMap<string, Uint8Array>,
): BuiltinRequest[] | undefined {
  if (requests.some(({ id, args }) => runsUserPatterns(id, args))) return undefined;
  const root = requests[0]?.context.repo.root + path.sep;
  const contents = new Map<string, Uint8Array>();
  let room = SMALL_BYTES;
  const read = (file: string): Uint8Array | undefined => {
    const content = file.startsWith(root) && known?.get(file.slice(root.length));
    if (content) return content;
    const stat = lstatOrNothing(file);
    try {
      return stat?.isFile() && stat.size <= room ? fs.readFileSync(file) : undefined;
    } catch {
      return undefined; // The hook itself says which file cannot be read.
    }
  };

  const filled: BuiltinRequest[] = [];
  for (const request of requests) {
    const files = [];
    for (const { path: name, source, content: given } of request.files) {
      const file = source ?? request.context.cwd + path.sep + name;
      let content = contents.get(file);
      if (!content) {
        content = given ?? read(file);
        if (!content || (room -= content.length) < 0) return undefined;
        contents.set(file, content);
      }
      files.push({ path: name, source, content });
    }
    filled.push({ ...request, files });
  }
  return filled;
}
