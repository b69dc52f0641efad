import type { Command } from 'commander';
import type { BuildProgram } from '../completion/complete.js';
import type { Session } from '../session.js';

export interface CommandEntry {
  name: string;
  aliases?: string[];
  group: 'Set up' | 'Run hooks' | 'Configs' | 'Look inside' | 'Daemon' | 'Tools';
  summary: string;
  load(): Promise<{ define(command: Command, session: Session, buildProgram: BuildProgram): void }>;
}

// prettier-ignore
export const COMMANDS: readonly CommandEntry[] = [
  { name: 'init', group: 'Set up', summary: 'write a config if there is none, and install', load: () => import('./init.js') },
  { name: 'install', group: 'Set up', summary: 'put the shims in this repository', load: () => import('./install.js') },
  { name: 'uninstall', group: 'Set up', summary: 'take them out again', load: () => import('./uninstall.js') },
  { name: 'install-hooks', aliases: ['prepare-hooks'], group: 'Set up', summary: "build every hook's environment", load: () => import('./install-hooks.js') },
  { name: 'init-templatedir', aliases: ['init-template-dir'], group: 'Set up', summary: "put shims in git's template for new clones", load: () => import('./init-templatedir.js') },
  { name: 'completions', group: 'Set up', summary: 'print a script for tab completion', load: () => import('./completions.js') },

  { name: 'run', group: 'Run hooks', summary: 'run hooks on staged, all or named files', load: () => import('./run.js') },
  { name: 'check', group: 'Run hooks', summary: 'check changed files, and fix nothing', load: () => import('./check.js') },
  { name: 'fix', group: 'Run hooks', summary: 'fix changed files, and stage nothing', load: () => import('./fix.js') },
  { name: 'exec', group: 'Run hooks', summary: "run a command with the pinned tools, or a hook's", load: () => import('./exec.js') },

  { name: 'list', group: 'Configs', summary: 'list the hooks', load: () => import('./list.js') },
  { name: 'config', group: 'Configs', summary: 'show each setting and where it came from', load: () => import('./config.js') },
  { name: 'test', group: 'Configs', summary: "run the tests of a config's steps", load: () => import('./test.js') },
  { name: 'validate-config', group: 'Configs', summary: 'check configs of any format', load: () => import('./validate-config.js') },
  { name: 'validate-manifest', group: 'Configs', summary: "check a hook repository's manifest", load: () => import('./validate-manifest.js') },
  { name: 'autoupdate', aliases: ['update'], group: 'Configs', summary: 'move each rev to the latest release', load: () => import('./autoupdate.js') },
  { name: 'try-repo', group: 'Configs', summary: "run a repository's hooks without adding them", load: () => import('./try-repo.js') },
  { name: 'migrate-config', group: 'Configs', summary: 'respell an old pre-commit config', load: () => import('./migrate-config.js') },
  { name: 'sample-config', group: 'Configs', summary: 'print a small config', load: () => import('./sample-config.js') },

  { name: 'status', group: 'Look inside', summary: 'show the daemon, repositories and last runs', load: () => import('./status.js') },
  { name: 'doctor', group: 'Look inside', summary: 'find what is wrong, and how to fix it', load: () => import('./doctor.js') },
  { name: 'recover', group: 'Look inside', summary: 'list and restore unstaged work that was set aside', load: () => import('./recover.js') },
  { name: 'history', group: 'Look inside', summary: 'show past runs', load: () => import('./history.js') },
  { name: 'logs', group: 'Look inside', summary: "show the daemon's log", load: () => import('./logs.js') },

  { name: 'start', group: 'Daemon', summary: 'start the daemon', load: () => import('./start.js') },
  { name: 'stop', group: 'Daemon', summary: 'stop the daemon', load: () => import('./stop.js') },
  { name: 'warm', group: 'Daemon', summary: 'get ready for the next commit', load: () => import('./warm.js') },
  { name: 'trust', group: 'Daemon', summary: 'let this checkout be warmed', load: () => import('./trust.js') },
  { name: 'service', group: 'Daemon', summary: 'have systemd or launchd run it', load: () => import('./service.js') },

  { name: 'lsp', group: 'Tools', summary: 'be a language server for an editor', load: () => import('./lsp.js') },
  { name: 'mcp', group: 'Tools', summary: 'be an MCP server for an agent', load: () => import('./mcp.js') },
  { name: 'toolchain', group: 'Tools', summary: 'show or install the pinned tools', load: () => import('./toolchain.js') },
  { name: 'cache', group: 'Tools', summary: 'show or trim clones and environments', load: () => import('./cache.js') },
  { name: 'gc', group: 'Tools', summary: 'remove those that no config uses', load: () => import('./gc.js') },
  { name: 'clean', group: 'Tools', summary: 'remove them all', load: () => import('./clean.js') },
  { name: 'util', group: 'Tools', summary: 'file types, built-in hooks, YAML to TOML', load: () => import('./util.js') },
  { name: 'hazmat', group: 'Tools', summary: "wrappers for a hook's entry", load: () => import('./hazmat.js') },
];
