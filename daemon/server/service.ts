import fs from 'node:fs';
import path from 'node:path';
import { homeFolder } from '../store/folders.js';
import type { Environment } from '../system/context.js';
import { HookdError } from '../system/errors.js';
import { PACKAGE_ROOT } from '../system/installation.js';
import { daemonAddress } from './address.js';
import { DAEMON_ARGS, daemonEnvironment } from './starter.js';

/** How one system's service manager is told about the daemon. */
export interface Service {
  manager: string;
  /** Content by path. */
  files: Record<string, string>;
  enable: string[][];
  disable: string[][];
  /** Exits with 0 when the service is active. */
  query: string[];
}

export function serviceFor(platform: NodeJS.Platform, env: Environment): Service {
  if (platform === 'linux') return systemd(env);
  if (platform === 'darwin') return launchd(env);
  throw new HookdError(`There is no service for ${platform}.`, {
    remedy: 'None is needed: the first commit starts the daemon.',
  });
}

function systemd(env: Environment): Service {
  const folder = path.join(
    env.XDG_CONFIG_HOME || path.join(homeFolder(env), '.config'),
    'systemd/user',
  );
  const quote = (text: string): string => JSON.stringify(text).replaceAll('%', '%%');
  const values = {
    SOCKET: daemonAddress(env, 'linux').socket,
    COMMAND: [process.execPath, ...DAEMON_ARGS]
      .map((word) => quote(word).replaceAll('$', '$$$$'))
      .join(' '),
    ENVIRONMENT: Object.entries(daemonEnvironment(env))
      .map((pair) => quote(pair.join('=')))
      .join(' '),
  };
  const systemctl = (...args: string[]): string[] => ['systemctl', '--user', ...args];
  return {
    manager: 'systemd',
    files: Object.fromEntries(
      ['hookd.socket', 'hookd.service'].map((name) => [
        path.join(folder, name),
        fill(`systemd/${name}`, values),
      ]),
    ),
    enable: [
      systemctl('daemon-reload'),
      systemctl('enable', 'hookd.socket'),
      systemctl('restart', 'hookd.socket'),
    ],
    disable: [systemctl('disable', '--now', 'hookd.socket', 'hookd.service')],
    query: systemctl('is-active', '--quiet', 'hookd.socket'),
  };
}

function launchd(env: Environment): Service {
  const label = 'dev.hookd.daemon';
  const file = path.join(homeFolder(env), 'Library/LaunchAgents', `${label}.plist`);
  const escape = (text: string): string =>
    text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
  const values = {
    COMMAND: [process.execPath, ...DAEMON_ARGS]
      .map((word) => `<string>${escape(word)}</string>`)
      .join('\n    '),
    ENVIRONMENT: Object.entries(daemonEnvironment(env))
      .map(([name, value]) => `<key>${name}</key><string>${escape(value)}</string>`)
      .join('\n    '),
  };
  const domain = `gui/${process.getuid?.()}`;
  return {
    manager: 'launchd',
    files: { [file]: fill(`launchd/${label}.plist`, values) },
    enable: [['launchctl', 'bootstrap', domain, file]],
    disable: [['launchctl', 'bootout', `${domain}/${label}`]],
    query: ['launchctl', 'print', `${domain}/${label}`],
  };
}

function fill(template: string, values: Record<string, string>): string {
  const text = fs.readFileSync(path.join(PACKAGE_ROOT, template), 'utf8');
  return text.replace(
    /(?:<!-- )?@([A-Z]+)@(?: -->)?/g,
    (whole, name: string) => values[name] ?? whole,
  );
}
