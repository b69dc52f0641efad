// The program of a warm Node process: it runs one tool's own script once for each request.
// It runs on the project's Node, which may be as old as 18, and imports no dependency.

import fs from 'node:fs';
import Module from 'node:module';
import type { Request, Setup } from '../../protocol.js';
import { NODE_TOOLS, type NodeTool } from '../tools.js';
import { Channel } from './channel.js';
import { DependencyTracker } from './dependency-tracker.js';
import { watchSideEffects } from './side-effects.js';
import { watchFiles } from './files.js';
import { replaceInput } from './input.js';
import { Modules } from './modules.js';
import { watchOutput } from './output.js';
import { Terminal } from './terminal.js';
import { Variables } from './variables.js';
import { WrittenFiles } from './written-files.js';

const channel = new Channel();
const setup = channel.receive<Setup>();
const tool = NODE_TOOLS[setup.tool] as NodeTool;
const tracker = new DependencyTracker(tool, fs.realpathSync(setup.script), (event) =>
  channel.send(setup.marker, event),
);
for (const file of setup.watch ?? []) tracker.watch(file);

const variables = new Variables(process.env, tracker);
process.env = variables.proxy;
process.execArgv = [];
const modules = new Modules(tracker);
const terminal = new Terminal();
const output = watchOutput(tracker);
const giveInput = replaceInput();
const written = new WrittenFiles(tracker);
const sideEffects = watchSideEffects(tracker, () => process.cwd(), written.markIncomplete);
watchFiles(tracker);
Module.syncBuiltinESMExports();
modules.onReload = output.repeatWarningAbout;

// A run is over when a cold process would end: when nothing is left for the event loop to do.
process.prependListener('beforeExit', function finish() {
  if (!sideEffects.settle(finish)) return;
  variables.undoWrites();
  modules.forgetReloaded();
  const exitCode = Number(process.exitCode ?? 0) & 0xff;
  const memoryBytes = process.memoryUsage.rss();
  tracker.send({
    type: 'done',
    exitCode,
    memoryBytes,
    written: written.result(),
    replaced: written.replaced(),
  });
  serveNext();
});
serveNext();

function serveNext(): void {
  let request = channel.receive<Request>();
  while (!variables.suit(request)) {
    tracker.send({ type: 'unsuitable' });
    request = channel.receive<Request>();
  }
  if (!terminal.suits(request) || !tracker.unchanged()) {
    tracker.send({ type: 'stale' });
    process.exit(0);
  }
  output.begin(request.separate ?? false);
  terminal.begin(request);
  variables.adopt(request);
  process.argv.splice(1, Infinity, setup.script, ...request.args);
  process.exitCode = undefined;
  giveInput(Buffer.from(request.input ?? '', 'base64'));
  // An `import` need not keep the event loop going: Node 18's waits for WebAssembly to compile.
  const keepAlive = setInterval(() => {}, 1000);
  void modules.reset().then(() => {
    clearInterval(keepAlive);
    // Outside any promise, so that what the script throws is uncaught as it is when run cold.
    setImmediate(startScript);
  });
}

/** Only from here is the exit code the tool's. A process that ends sooner has given no verdict. */
function startScript(): void {
  written.begin();
  tracker.begin();
  modules.runScript();
}
