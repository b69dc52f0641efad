import { spawn, type ChildProcess } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import type { ParamsOf } from '../../api-schema/methods.js';
import { isEnabled, type Environment, type RunContext } from '../system/context.js';
import { HookdError, isExpected } from '../system/errors.js';
import { lockHolder } from '../system/lock.js';
import { processBirth, sendSignal } from '../system/process/process-tree.js';
import { daemonAddress, makeSocketFolder } from './address.js';
import { askIfRunning } from './client.js';

/** Node's arguments. */
export const DAEMON_ARGS = [fileURLToPath(new URL('main.js', import.meta.url))];
const START_MS = 30_000;
const STOP_MS = 10_000;

// The daemon needs only to find its folders and read its own settings.
const INHERITED =
  /^(HOME|USERPROFILE|SYSTEMROOT|TZ|XDG_(STATE|CACHE|CONFIG)_HOME|HOOKD_(HOME|JOBS|IDLE_TIMEOUT))$/i;

export function daemonEnvironment(env: Environment): Environment {
  return Object.fromEntries(Object.entries(env).filter(([name]) => INHERITED.test(name)));
}

/** A daemon is started unasked only where it will be used again. */
export function daemonAllowed(env: Environment): boolean {
  return !isEnabled(env.CI) && !isEnabled(env.HOOKD_NO_DAEMON);
}

/** Start a daemon for next time, and have it warm the caller's repository. Failing is no error. */
export function startInBackground({ cwd, env, umask }: RunContext, color?: boolean): void {
  try {
    spawnDaemon(env, { cwd, env, umask, color });
  } catch (error) {
    if (!isExpected(error)) throw error;
  }
}

export async function startAndWait(
  context: RunContext,
): Promise<{ pid: number; started: boolean }> {
  const running = await askIfRunning(context, 'daemon.status', {});
  if (running) return { pid: running.pid, started: false };

  const child = spawnDaemon(context.env);
  for (let deadline = Date.now() + START_MS; Date.now() < deadline; await sleep(20)) {
    context.signal.throwIfAborted();
    const gaveUp = child.exitCode !== null || child.signalCode !== null;
    const status = await askIfRunning(context, 'daemon.status', {});
    if (status) return { pid: status.pid, started: status.pid === child.pid };
    // It also leaves at once when a service manager holds the socket, and is starting another.
    if (gaveUp && child.exitCode !== 0) break;
    if (gaveUp) deadline = Math.min(deadline, Date.now() + STOP_MS / 2);
  }
  const holder = lockHolder(daemonAddress(context.env).lock);
  throw holder
    ? new HookdError(`The daemon (pid ${holder.pid}) does not answer.`, {
        remedy: 'Run `hookd stop`, then try again.',
      })
    : new HookdError('The daemon did not start.', {
        remedy: '`hookd logs` may say why. Hooks run without it too.',
      });
}

/** Returns once the daemon has gone, and whether there was one. A frozen one is killed. */
export async function stopAndWait(context: RunContext): Promise<boolean> {
  const address = daemonAddress(context.env);
  await waitUntil(context, () => !isStarting(address.starting));
  const answer = await askIfRunning(context, 'daemon.stop', {});
  const holder = lockHolder(address.lock);
  const pid = answer?.pid ?? (holder?.local ? holder.pid : undefined);
  if (pid === undefined) return false;
  if (!answer) for (const signal of ['SIGTERM', 'SIGCONT'] as const) sendSignal(pid, signal);
  const birth = processBirth(pid);
  const isGone = (): boolean => birth === undefined || processBirth(pid) !== birth;
  if (!(await waitUntil(context, isGone)) && sendSignal(pid, 'SIGKILL')) {
    await waitUntil(context, isGone);
  }
  return true;
}

function spawnDaemon(env: Environment, toWarm?: ParamsOf<'repo.warm'>): ChildProcess {
  const address = daemonAddress(env);
  makeSocketFolder(address);
  fs.mkdirSync(path.dirname(address.starting), { recursive: true, mode: 0o700 });
  fs.writeFileSync(address.starting, '');
  const child = spawn(process.execPath, [...DAEMON_ARGS, ...(toWarm ? ['--warm-stdin'] : [])], {
    cwd: '/',
    env: daemonEnvironment(env),
    detached: true,
    stdio: [toWarm ? 'pipe' : 'ignore', 'ignore', 'ignore'],
    windowsHide: true,
  });
  child.on('error', () => fs.rmSync(address.starting, { force: true }));
  // A pipe, because an environment can hold secrets that must reach neither disk nor `ps`.
  child.stdin?.on('error', () => undefined).end(JSON.stringify(toWarm));
  child.unref();
  return child;
}

function isStarting(marker: string): boolean {
  return Date.now() - (fs.statSync(marker, { throwIfNoEntry: false })?.mtimeMs ?? 0) < STOP_MS;
}

async function waitUntil(context: RunContext, condition: () => boolean): Promise<boolean> {
  for (const deadline = Date.now() + STOP_MS; Date.now() < deadline; await sleep(10)) {
    context.signal.throwIfAborted();
    if (condition()) return true;
  }
  return false;
}
