import fs from 'node:fs';
import path from 'node:path';
import type { Command } from 'commander';
import { daemonAddress, makeSocketFolder } from '../../server/address.js';
import { serviceFor, type Service } from '../../server/service.js';
import { stopAndWait } from '../../server/starter.js';
import { errorMessage, isExpected } from '../../system/errors.js';
import { spawn } from '../../system/process/spawn.js';
import type { Session } from '../session.js';

export function define(command: Command, session: Session): void {
  const add = (
    name: string,
    summary: string,
    work: (session: Session, service: Service) => Promise<void>,
  ): unknown =>
    command
      .command(name)
      .description(summary)
      .action(() => work(session, serviceFor(process.platform, session.env)));
  add('install', 'write the service files and enable them', install);
  add('uninstall', 'disable and remove them', uninstall);
  add('status', 'say whether the service is installed and active', status);
}

async function install(session: Session, service: Service): Promise<void> {
  if (isInstalled(service)) await firstFailure(session, service.disable);
  for (const [file, content] of Object.entries(service.files)) {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, content);
    session.print(`Wrote ${file}`);
  }
  makeSocketFolder(daemonAddress(session.env));
  // A running daemon holds the socket that the service is to have.
  await stopAndWait(session.context);
  const failure = await firstFailure(session, service.enable);
  if (!failure) return session.print(`${service.manager} now looks after the daemon.`);
  const commands = service.enable.map((argv) => `\n  ${argv.join(' ')}`).join('');
  session.notify({
    level: 'warning',
    message: `The service is not enabled: ${failure}\nOnce ${service.manager} is at hand, run:${commands}`,
  });
}

async function uninstall(session: Session, service: Service): Promise<void> {
  if (!isInstalled(service)) return session.print('The service is not installed.');
  const failure = await firstFailure(session, service.disable);
  if (failure) {
    session.notify({ level: 'warning', message: `${service.manager} was not told: ${failure}` });
  }
  for (const file of Object.keys(service.files)) fs.rmSync(file, { force: true });
  session.print('The service is removed. The next commit starts the daemon itself.');
}

async function status(session: Session, service: Service): Promise<void> {
  if (!isInstalled(service)) {
    return session.print(
      'The service is not installed. It is optional: `hookd service install` adds it.',
    );
  }
  const isCurrent = Object.entries(service.files).every(
    ([file, content]) => fs.existsSync(file) && fs.readFileSync(file, 'utf8') === content,
  );
  const isActive = !(await firstFailure(session, [service.query]));
  session.print(
    `The ${service.manager} service is installed, and ${isActive ? 'active' : 'not active'}.`,
  );
  if (!isCurrent) session.print('It was written for another hookd, Node or state folder.');
  if (!isCurrent || !isActive) session.print('Run `hookd service install`.');
}

function isInstalled(service: Service): boolean {
  return Object.keys(service.files).some((file) => fs.existsSync(file));
}

async function firstFailure(
  { context }: Session,
  commands: readonly string[][],
): Promise<string | undefined> {
  for (const argv of commands) {
    try {
      const { exitCode, stdout } = await spawn(context, argv, { stdio: 'merged' });
      if (exitCode !== 0) return stdout.toString().trim() || `\`${argv.join(' ')}\` failed`;
    } catch (error) {
      if (!isExpected(error)) throw error;
      return errorMessage(error);
    }
  }
  return undefined;
}
