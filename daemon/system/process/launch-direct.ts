import os from 'node:os';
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
  child.stdout?.on('data', (chunk: Buffer) => request.onData('stdout', chunk));
  child.stderr?.on('data', (chunk: Buffer) => request.onData('stderr', chunk));

  const { pid } = child;
  if (pid === undefined) {
    request.onData('stdout', Buffer.from(`${(await child).shortMessage}\n`));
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
  await Promise.race([child, sleep(DRAIN_MS, undefined, { ref: false })]);
  context.signal.removeEventListener('abort', stop);
  child.stdout?.destroy();
  child.stderr?.destroy();
  await stopping;
  return exitCode;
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
