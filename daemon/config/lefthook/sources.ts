import path from 'node:path';
import { trackedFiles } from '../../git/files.js';
import { inFolder, type RepoContext } from '../../git/repository.js';
import { unpushedFiles } from '../../git/state.js';
import { readStaged } from '../../git/status.js';
import { HookdError } from '../../system/errors.js';
import { spawn } from '../../system/process/spawn.js';
import { nameFrom } from '../file-name.js';
import type { Step, Trigger } from '../model.js';
import type { FileList } from './line.js';
import type { Task } from './tasks.js';

type Source = NonNullable<Step['source']>;

/** Where git's lists of files come from in one run. Undefined stands for the event's own files. */
export type GitSources = Record<Exclude<FileList, 'files'>, Source | undefined>;

export function gitSources({ event, fired, details }: Trigger): GitSources {
  const isPushing = event === 'pre-push' && (fired || details.fromRef !== undefined);
  return {
    staged_files: event === 'pre-commit' ? undefined : once(stagedFiles),
    push_files: isPushing ? undefined : once(unpushedFiles),
    all_files: once(trackedFiles),
  };
}

/** What a job's `files` command prints. It runs in the job's folder, but names files from the top. */
export async function listedFiles(context: RepoContext, { lister, dir }: Task): Promise<string[]> {
  if (!lister) return [];
  const { exitCode, stdout, stderr } = await spawn(inFolder(context, dir), ['sh', '-c', lister]);
  if (exitCode !== 0) {
    const said = stderr.toString().trim();
    throw new HookdError(`The \`files\` command exited with ${exitCode}: ${lister}\n${said}`);
  }
  const { root } = context.repo;
  const names = stdout
    .toString()
    .split('\n')
    .flatMap((line) => unquoted(line.trim()) || []);
  return [...new Set(names.map((name) => nameFrom(root, path.resolve(root, name))))];
}

async function stagedFiles(context: RepoContext): Promise<string[]> {
  const entries = context.repo.bare ? [] : await readStaged(context);
  return entries.filter((entry) => !'.DU'.includes(entry.staged)).map((entry) => entry.path);
}

function once(source: Source): Source {
  let files: Promise<readonly string[]> | undefined;
  return (context) => (files ??= source(context));
}

/** Git puts an unusual name in quotes, with C's escapes for its bytes. */
function unquoted(name: string): string {
  if (!/^".*"$/.test(name)) return name;
  const bytes = Buffer.from(name.slice(1, -1))
    .toString('latin1')
    .replace(/\\([0-7]{3}|.)/g, (_, code: string) =>
      code.length === 3
        ? String.fromCharCode(Number.parseInt(code, 8))
        : ('\x07\b\f\n\r\t\v'['abfnrtv'.indexOf(code)] ?? code),
    );
  return Buffer.from(bytes, 'latin1').toString();
}
