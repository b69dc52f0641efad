import path from 'node:path';
import type { Job } from '../../../api-schema/config/lefthook.js';
import { parseShebang } from '../../files/shebang.js';
import { isExecutable } from '../../system/executables.js';
import { statOrNothing } from '../../system/inputs.js';
import { quoteWord } from '../../runners/shell-words.js';
import { readHead } from './file-types.js';
import type { Merged } from './layers.js';

/** The folders that hold a folder of scripts for each hook. */
export function scriptFolders(root: string, { config, clones }: Merged): string[] {
  const { source_dir = '.lefthook', source_dir_local = '.lefthook-local' } = config;
  const own = [source_dir, source_dir_local, '.config/lefthook', '.config/lefthook-local'];
  const folders = [
    ...own.map((name) => path.join(root, name)),
    ...[...clones.values()].map((clone) => path.join(clone, source_dir)),
  ];
  return [...new Set(folders.map((folder) => path.resolve(folder)))];
}

/** Every script of the job's name. */
export function findScripts(folders: readonly string[], event: string, job: Job): string[] {
  return folders.map((folder) => path.join(folder, event, job.script ?? '')).filter(statOrNothing);
}

/** A line, with its placeholders still in it, that runs the scripts until one fails. */
export function scriptsLine(scripts: readonly string[], { runner, args }: Job): string {
  const lines = scripts.map((script) =>
    [runner || interpreterOf(script), quoteWord(script), args || '{0}'].filter(Boolean).join(' '),
  );
  return lines.length === 1 ? lines.join('') : lines.map((line) => `(${line}\n)`).join(' && ');
}

// Making it executable instead would be a change to the user's work tree.
function interpreterOf(script: string): string {
  if (isExecutable(script)) return '';
  const words = parseShebang(Buffer.from(readHead(script), 'latin1'));
  return words.map(quoteWord).join(' ') || 'sh';
}
