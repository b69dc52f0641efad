import { spawn } from 'node:child_process';
import os from 'node:os';
import type { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Launch } from './launch.js';
import { DRAIN_MS } from './launcher.js';
import { stopProcessGroup } from './process-tree.js';
import { hasTerminal } from './terminal.js';

/** Start a program from Node itself: for the terminal, in worker threads, and without Perl. */
export async function launchDirectly(request: Launch): Promise<number> {
  const { context, stdio } = request;
  const inherit = stdio === 'inherit' || stdio === 'through';
  // A child that needs the terminal must stay in its foreground process group.
  const foreground = stdio === 'inherit' || (inherit && hasTerminal());
  const [file, ...args] = throughShell(request);
  const { execa } = await import('execa');
  const child = execa(file, args, {
    cwd: context.cwd,
    env: context.env,
    extendEnv: false,
    reject: false,
    buffer: false,
    detached: !foreground && process.platform !== 'win32',
    ...(inherit && { stdout: 'inherit', stderr: 'inherit' }),
    ...(inherit && request.input.length === 0 ? { stdin: 'inherit' } : { input: request.input }),
  });
  let hasExited = false;
  for (const name of ['stdout', 'stderr'] as const) {
    const stream = child[name];
    stream?.on('data', (chunk: Buffer) => {
      const backlog = request.onData(name, chunk);
      if (!backlog || hasExited) return;
      stream.pause();
      void backlog.then(() => stream.resume());
    });
  }

  const { pid } = child;
  if (pid === undefined) {
    void request.onData('stdout', Buffer.from(`${(await child).shortMessage}\n`));
    return 126;
  }
  if (context.background) os.setPriority(pid, os.constants.priority.PRIORITY_BELOW_NORMAL);

  let stopping: Promise<unknown> | undefined;
  const stop = (): void => {
    stopping = foreground ? Promise.resolve(child.kill()) : stopProcessGroup(pid);
  };
  if (context.signal.aborted) stop();
  context.signal.addEventListener('abort', stop);
  const exitCode = await new Promise<number>((resolve) => {
    child.once('exit', (code, signal) =>
      resolve(signal ? -os.constants.signals[signal] : (code ?? 1)),
    );
  });
  hasExited = true;
  const streams = [child.stdout, child.stderr].filter((stream) => stream !== null);
  for (const stream of streams) stream.resume();
  await Promise.race([child, sleep(DRAIN_MS, undefined, { ref: false })]);
  context.signal.removeEventListener('abort', stop);
  streams.forEach(discard);
  await stopping;
  return exitCode;
}

/** A job that the program left in the background would die at its next output if nobody read it. */
function discard(stream: Readable): void {
  if (stream.readable && process.platform !== 'win32') {
    spawn('cat', { cwd: '/', env: {}, detached: true, stdio: [stream, 'ignore', 'ignore'] })
      .on('error', () => undefined)
      .unref();
  }
  stream.destroy();
}

// Node can neither set a child's umask nor point two of its streams at one pipe.
function throughShell({ context, executable, args, stdio, input }: Launch): [string, ...string[]] {
  if (process.platform === 'win32') return [executable, ...args];
  // Git gives a hook no standard input, so one that asks a question needs the terminal opened.
  const redirects = {
    separate: '',
    merged: ' 2>&1',
    pty: ' 2>&1',
    through: '',
    inherit: input.length > 0 ? '' : ' </dev/tty',
  };
  const redirect = stdio === 'inherit' && !hasTerminal() ? '' : redirects[stdio];
  const script = `umask ${context.umask.toString(8)}; exec "$@"${redirect}`;
  return ['/bin/sh', '-c', script, 'sh', executable, ...args];
}
