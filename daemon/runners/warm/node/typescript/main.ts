// The program of a warm tsc or vue-tsc. It runs on the project's Node, and imports no dependency.

import fs from 'node:fs';
import { errorMessage } from '../../../../system/errors.js';
import { Inputs } from '../../../../system/inputs.js';
import type { Request, Setup, WarmToolEvent } from '../../protocol.js';
import { Channel } from '../child/channel.js';
import { Unsupported } from './compiler.js';
import { run, type Result } from './run.js';
import { Script } from './script.js';

const channel = new Channel();
const setup = channel.receive<Setup>();
const send = (event: WarmToolEvent): void => channel.send(setup.marker, event);
const inputs = new Inputs();
for (const file of setup.watch ?? []) inputs.watch(file);
const script = new Script(fs.realpathSync(setup.script), inputs);

for (;;) {
  const request = channel.receive<Request>();
  if (!inputs.unchanged()) {
    send({ type: 'stale' });
    break;
  }
  process.env = { ...request.env };
  process.argv.splice(1, Infinity, setup.script, ...request.args);
  send({ type: 'started' });
  const { output, ...result } = runOrLeave(request);
  if (request.separate) send({ type: 'stdout', base64: Buffer.from(output).toString('base64') });
  else print(Buffer.from(output));
  send({ type: 'done', ...result, memoryBytes: process.memoryUsage.rss() });
}

function runOrLeave(request: Request): Result {
  try {
    return run(script, request, () => send({ type: 'wrote' }));
  } catch (error) {
    const { message: reason, files } =
      error instanceof Unsupported
        ? error
        : new Unsupported(`it crashed: ${errorMessage(error).split('\n')[0]}`);
    send({ type: 'not-reusable', reason, files, abandoned: true });
    process.exit(1);
  }
}

function print(bytes: Buffer): void {
  for (let sent = 0; sent < bytes.length;) sent += fs.writeSync(1, bytes, sent);
}
