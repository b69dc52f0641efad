import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import type { ParamsOf } from '../../api-schema/methods.js';
import type { Environment } from '../system/context.js';
import { parseDuration } from '../system/duration.js';
import { lstatOrNothing } from '../system/inputs.js';
import { VERSION } from '../system/installation.js';
import { tryLock, type Lock } from '../system/lock.js';
import { recoverAll } from '../workspace/in-place/recovery.js';
import { daemonAddress, hasOwnSocket, makeSocketFolder, type Address } from './address.js';
import { createApp } from './app.js';
import { Daemon } from './daemon.js';
import { createLog } from './log.js';

const IDLE_MS = 4 * 60 * 60 * 1000;
const CHECK_MS = 2000;
/** Long enough for the previous daemon to notice that its socket is gone, and leave. */
const TAKEOVER_MS = 2 * CHECK_MS;

/** Be the daemon until told to stop, idle or replaced. Returns at once if another one is. */
export async function serve(env: Environment, toWarm?: ParamsOf<'repo.warm'>): Promise<void> {
  let address = daemonAddress(env);
  // How systemd hands over a socket that it made.
  const activated = env.LISTEN_PID === String(process.pid) && env.LISTEN_FDS === '1';
  const lock = await takeOver(address, activated).finally(() =>
    fs.rmSync(address.starting, { force: true }),
  );
  if (!lock) return;
  // On Windows the pipe is named after the lock's holder.
  address = daemonAddress(env);

  const log = createLog(address.log);
  const daemon = new Daemon(env, address, log);
  for (const signal of ['SIGTERM', 'SIGINT', 'SIGHUP'] as const) {
    process.on(signal, () => daemon.stop(signal));
  }
  // Its state is now in doubt, but the runs in progress must still put their files back.
  process.on('uncaughtException', (err) => {
    log.error({ err }, 'uncaught exception');
    process.exitCode = 3;
    daemon.stop('uncaught exception');
  });

  const app = createApp(daemon);
  try {
    await app.ready();
    await listen(app.server, address, activated);
    log.info({ version: VERSION, socket: address.socket }, 'started');
    retireWhenDue(daemon, parseDuration(env.HOOKD_IDLE_TIMEOUT ?? '') ?? IDLE_MS);
    daemon.inBackground('recovery', async () => {
      await recoverAll(daemon.ownContext());
      if (toWarm) await daemon.warm(toWarm);
    });
    log.info({ reason: await daemon.leaving }, 'stopping');
  } catch (err) {
    log.error({ err }, 'could not start');
    process.exitCode = 1;
  }
  // Closing removes the socket's name, so it must come while that name is still ours.
  app.server.close();
  lock.release();
  await daemon.close();
}

async function takeOver(address: Address, activated: boolean): Promise<Lock | undefined> {
  for (const deadline = Date.now() + TAKEOVER_MS; Date.now() < deadline; await sleep(50)) {
    if (!activated && (await isListening(address))) return undefined;
    const lock = tryLock(address.lock);
    if (lock) return lock;
  }
  return undefined;
}

async function listen(server: net.Server, address: Address, activated: boolean): Promise<void> {
  makeSocketFolder(address);
  const ownsFile = !activated && !address.isPipe;
  // Whoever made this socket no longer holds the lock.
  if (ownsFile) fs.rmSync(address.socket, { force: true });
  await once(server.listen(activated ? { fd: 3 } : { path: address.socket }), 'listening');
  if (ownsFile) fs.chmodSync(address.socket, 0o600);
}

function isListening(address: Address): Promise<boolean> {
  return new Promise((resolve) => {
    if (!hasOwnSocket(address)) return resolve(false);
    const socket = net.connect(address.socket, () => {
      socket.destroy();
      resolve(true);
    });
    socket.on('error', () => resolve(false));
  });
}

function retireWhenDue(daemon: Daemon, idleMs: number): void {
  const { socket, lock, isPipe } = daemon.address;
  const inodeNow = (): number | undefined => (isPipe ? 0 : lstatOrNothing(socket)?.ino);
  const inode = inodeNow();
  const check = (): void => {
    daemon.repositories.sweep();
    if (daemon.isOutdated()) daemon.retire('hookd was upgraded or removed');
    else if (inodeNow() !== inode) daemon.retire('its socket was removed');
    else if (!fs.existsSync(lock)) daemon.retire('its state folder was removed');
    else if (daemon.idleMs() > idleMs) daemon.retire('idle');
  };
  setInterval(check, Math.min(CHECK_MS, idleMs));
}
