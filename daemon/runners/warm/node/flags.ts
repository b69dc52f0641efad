import Module from 'node:module';
import { LRUCache } from 'lru-cache';
import type { RunContext } from '../../../system/context.js';
import { spawn } from '../../../system/process/spawn.js';
import { realPathOf } from '../../tools/identity/files.js';

const PROBE = 'process.exitCode = require("module").registerHooks ? 0 : 1';

const hasPublicHooks = new LRUCache<string, boolean>({ max: 256 });

/**
 * The flags that this Node needs to let its imports be watched. Before 22.15 there is no public way.
 * `identity` changes whenever `node` may have become another version.
 */
export async function flagsFor(
  context: RunContext,
  node: string,
  identity: string,
): Promise<string[]> {
  let hasHooks = hasPublicHooks.get(identity);
  hasHooks ??=
    realPathOf(node) === process.execPath
      ? 'registerHooks' in Module
      : (await spawn(context, [node, '-e', PROBE])).exitCode === 0;
  hasPublicHooks.set(identity, hasHooks);
  return hasHooks ? [] : ['--expose-internals'];
}
