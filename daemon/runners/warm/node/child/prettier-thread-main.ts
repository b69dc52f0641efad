// The program of eslint-plugin-prettier's thread. It starts watching, and then loads the plugin's own.

import Module from 'node:module';
import threads from 'node:worker_threads';
import type { Request } from '../../protocol.js';
import { NODE_TOOLS, type NodeTool } from '../tools.js';
import { callerFile, intercept } from './callers.js';
import { DependencyTracker } from './dependency-tracker.js';
import { watchFiles } from './files.js';
import { Modules } from './modules.js';
import { watchNativeAddons } from './native-addons.js';
import type { ThreadSetup } from './prettier-thread.js';
import { RememberedReads } from './remembered-reads.js';
import { watchSideEffects } from './side-effects.js';
import { Variables } from './variables.js';

const { port, entry, request } = (threads.workerData as { hookd: ThreadSetup }).hookd;
const manifest = Module.createRequire(entry).resolve('prettier/package.json');
const tracker = new DependencyTracker(NODE_TOOLS.prettier as NodeTool, manifest, (event) =>
  port.postMessage(event),
);
const variables = new Variables(process.env, tracker);
process.env = variables.proxy;
process.execArgv = process.execArgv.filter((flag) => flag !== '--expose-internals');
const reads = new RememberedReads(tracker);
const modules = new Modules(tracker, reads);
const mayWrite = (): void => tracker.noteWrite();
const sideEffects = watchSideEffects(tracker, () => process.cwd(), { onThread: mayWrite });
watchNativeAddons(tracker, reads, mayWrite);
watchFiles(tracker, reads);
Module.syncBuiltinESMExports();
for (const stream of [process.stdout, process.stderr]) {
  intercept(stream, 'write', () => tracker.noteSideEffect(callerFile(), 'prints'));
}
process.on('warning', () => tracker.markNotReusable('Node would not repeat a warning'));

port.on('message', (next: Request) => void prepare(next));
variables.adopt(request);
tracker.begin();
await import(entry);

async function prepare(next: Request): Promise<void> {
  tracker.end();
  sideEffects.settle(() => {});
  variables.undoWrites();
  modules.forgetReloaded();
  if (!variables.suit(next) || !tracker.unchanged() || !modules.dropOutdated()) {
    return tracker.send({ type: 'stale' });
  }
  variables.adopt(next);
  await modules.reset(process.env);
  tracker.begin();
}
