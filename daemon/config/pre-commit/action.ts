import fs from 'node:fs';
import path from 'node:path';
import type { RepoContext } from '../../git/repository.js';
import { hookdFolders } from '../../store/folders.js';
import { digestOf } from '../../system/digest.js';
import type { Inputs } from '../../system/inputs.js';
import { CLI_PATH } from '../../system/installation.js';
import type { Action } from '../model.js';
import { splitEntry } from './entry.js';
import { languageOf, TEXT_LANGUAGES, versionOf } from './hook.js';
import type { MergedHook } from './merged-hook.js';
import type { Project } from './project.js';

/** What running a hook means, by its language. */
export function actionOf(
  context: RepoContext,
  { config, place }: Project,
  merged: MergedHook,
  inputs?: Inputs,
): Action {
  const { hook, source } = merged;
  const { args = [], additional_dependencies: dependencies = [] } = hook;
  const named = languageOf(hook.language, merged.placeOf('language'));
  if (TEXT_LANGUAGES.includes(named)) {
    return { kind: 'builtin', id: named, args: [hook.entry, ...args] };
  }
  const defaults = Object.entries(config.default_language_version ?? {});
  const fallback = defaults.find(([name]) => languageOf(name, place) === named)?.[1];
  const own = versionOf(hook.language_version);
  // With a shell, `entry` is source code and not the path of a script.
  const language = named === 'script' && hook.shell ? 'system' : named;
  return {
    kind: 'program',
    entry: hook.shell ? throughShell(context, merged, inputs) : commandOf(merged),
    args,
    environment: {
      language,
      version: own === 'default' ? versionOf(fallback) : own,
      dependencies,
      ...(source && language !== 'system' && { source }),
      ...(language === 'python' && !hook.shell && { script: commandOf(merged)[0] }),
    },
    passFiles: hook.pass_filenames ?? true,
    serial: hook.require_serial ?? false,
  };
}

function commandOf({ hook, placeOf }: MergedHook): string[] {
  const words = splitEntry(hook.entry, placeOf('entry'));
  const isHazmat = words[0] === 'pre-commit' && words[1] === 'hazmat';
  return isHazmat ? [process.execPath, CLI_PATH, ...words.slice(1)] : words;
}

function throughShell(context: RepoContext, { hook }: MergedHook, inputs?: Inputs): string[] {
  const { shell, entry, id } = hook;
  if (shell === 'sh') return ['sh', '-e', '-c', entry, id];
  if (shell === 'bash') {
    return ['bash', '--noprofile', '--norc', '-eo', 'pipefail', '-c', entry, id];
  }

  // These shells pass arguments safely only to a script that is in a file.
  const name = digestOf(entry).slice(0, 16);
  const folder = path.join(hookdFolders(context.env).cache, 'scripts');
  const script = path.join(folder, `${name}.${shell === 'cmd' ? 'cmd' : 'ps1'}`);
  if (!fs.existsSync(script)) {
    fs.mkdirSync(folder, { recursive: true });
    fs.writeFileSync(`${script}.${process.pid}`, entry);
    fs.renameSync(`${script}.${process.pid}`, script);
  }
  inputs?.watch(script);
  if (shell === 'cmd') return ['cmd', '/D', '/E:ON', '/V:OFF', '/S', '/C', 'CALL', script];
  return [shell ?? 'pwsh', '-NoProfile', '-NonInteractive', '-File', script];
}
