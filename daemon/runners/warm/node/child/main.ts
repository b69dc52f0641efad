// The program of a warm Node process: it runs one tool's own script once for each request.
// It runs on the project's Node, which may be as old as 18, and imports no dependency.

import fs from 'node:fs';
import Module from 'node:module';
import type { Request, Setup } from '../../protocol.js';
import { NODE_TOOLS, type NodeTool } from '../tools.js';
import { Channel } from './channel.js';
import { DependencyTracker } from './dependency-tracker.js';
import { watchSideEffects } from './side-effects.js';
import { surviveExit } from './exit.js';
import { watchFiles } from './files.js';
import { replaceInput } from './input.js';
import { Modules } from './modules.js';
import { watchNativeAddons } from './native-addons.js';
import { watchOutput } from './output.js';
import { PrettierThread } from './prettier-thread.js';
import { RememberedReads } from './remembered-reads.js';
import { Terminal } from './terminal.js';
import { renewTypeScriptEslint } from './typescript-eslint.js';
import { keepSourceFiles } from './typescript-sources.js';
import { Variables } from './variables.js';
import { WrittenFiles } from './written-files.js';

const channel = new Channel();
const setup = channel.receive<Setup>();
const tool = NODE_TOOLS[setup.tool] as NodeTool;
const tracker = new DependencyTracker(tool, fs.realpathSync(setup.script), (event) =>
  channel.send(setup.marker, event),
);
for (const file of setup.watch ?? []) tracker.watch(file);

const realVariables = process.env;
const variables = new Variables(realVariables, tracker);
process.env = variables.proxy;
const flags = process.execArgv.splice(0).filter((flag) => flag === '--expose-internals');
const reads = new RememberedReads(tracker);
const modules = new Modules(tracker, reads);
const afterEachRun = [renewTypeScriptEslint(tracker, reads), keepSourceFiles()];
const terminal = new Terminal();
const output = watchOutput(tracker);
const giveInput = replaceInput();
const written = new WrittenFiles(tracker);
const prettierThread = new PrettierThread(tracker, flags, (names) => modules.unload(names));
const sideEffects = watchSideEffects(tracker, () => process.cwd(), {
  onThread: written.markIncomplete,
  startKeptThread: (...args) => prettierThread.start(...args),
});
watchNativeAddons(tracker, reads, written.markIncomplete);
watchFiles(tracker, reads);
surviveExit(tracker);
Module.syncBuiltinESMExports();
modules.onReload = output.repeatWarningAbout;
modules.onUnload = prettierThread.noteUnloaded;

// A run is over when a cold process would end: when nothing is left for the event loop to do.
process.prependListener('beforeExit', function finish() {
  if (!sideEffects.settle(finish)) return;
  if (prettierThread.mayHaveWritten()) {
    tracker.noteWrite();
    written.markIncomplete();
  }
  const duringRun = JSON.stringify(realVariables);
  variables.undoWrites();
  // A config that sets a variable may do so for a plugin to read as it loads.
  const hasSetVariables = JSON.stringify(realVariables) !== duringRun;
  if (hasSetVariables) prettierThread.drop();
  modules.forgetReloaded();
  for (const tidy of afterEachRun) tidy();
  const exitCode = Number(process.exitCode ?? 0) & 0xff;
  const memoryBytes = process.memoryUsage.rss();
  tracker.send({
    type: 'done',
    exitCode,
    memoryBytes,
    written: written.result(),
    replaced: written.replaced(),
  });
  tracker.end();
  if (hasSetVariables) serveNext();
  else after(modules.loadAhead(), serveNext);
});
serveNext();

function serveNext(): void {
  let request = channel.receive<Request>();
  while (!variables.suit(request)) {
    tracker.send({ type: 'unsuitable' });
    request = channel.receive<Request>();
  }
  if (!terminal.suits(request) || !tracker.unchanged() || !modules.dropOutdated()) {
    tracker.send({ type: 'stale' });
    process.exit(0);
  }
  output.begin(request.separate ?? false);
  terminal.begin(request);
  variables.adopt(request);
  process.argv.splice(1, Infinity, setup.script, ...request.args);
  process.exitCode = undefined;
  giveInput(Buffer.from(request.input ?? '', 'base64'));
  after(Promise.all([modules.reset(process.env), prettierThread.prepare(request)]), startScript);
}

function after(work: Promise<unknown>, next: () => void): void {
  // An `import` need not keep the event loop going: Node 18's waits for WebAssembly to compile.
  const keepAlive = setInterval(() => {}, 1000);
  void work.then(() => {
    clearInterval(keepAlive);
    // Outside any promise, so that what the script throws is uncaught as it is when run cold.
    setImmediate(next);
  });
}

/** Only from here is the exit code the tool's. A process that ends sooner has given no verdict. */
function startScript(): void {
  written.begin();
  tracker.begin();
  modules.runScript();
}
