import type { Command } from 'commander';
import type { Session } from '../session.js';

export interface CommandEntry {
  name: string;
  aliases?: string[];
  group: 'Set up' | 'Run hooks' | 'Configs' | 'Look inside' | 'Daemon' | 'Tools';
  summary: string;
  load(): Promise<{ define(command: Command, session: Session): void }>;
}

// prettier-ignore
export const COMMANDS: readonly CommandEntry[] = [
  { name: 'install', group: 'Set up', summary: 'put the shims in this repository', load: () => import('./install.js') },
  { name: 'uninstall', group: 'Set up', summary: 'take them out again', load: () => import('./uninstall.js') },

  { name: 'run', group: 'Run hooks', summary: 'run hooks on staged, all or named files', load: () => import('./run.js') },
  { name: 'check', group: 'Run hooks', summary: 'check changed files, and fix nothing', load: () => import('./check.js') },
  { name: 'fix', group: 'Run hooks', summary: 'fix changed files, and stage nothing', load: () => import('./fix.js') },

  { name: 'status', group: 'Look inside', summary: 'show the daemon, repositories and last runs', load: () => import('./status.js') },
  { name: 'doctor', group: 'Look inside', summary: 'find what is wrong, and how to fix it', load: () => import('./doctor.js') },
  { name: 'history', group: 'Look inside', summary: 'show past runs', load: () => import('./history.js') },
  { name: 'logs', group: 'Look inside', summary: "show the daemon's log", load: () => import('./logs.js') },

  { name: 'start', group: 'Daemon', summary: 'start the daemon', load: () => import('./start.js') },
  { name: 'stop', group: 'Daemon', summary: 'stop the daemon', load: () => import('./stop.js') },
  { name: 'warm', group: 'Daemon', summary: 'get ready for the next commit', load: () => import('./warm.js') },
  { name: 'trust', group: 'Daemon', summary: 'let this checkout be warmed', load: () => import('./trust.js') },
];
