import path from 'node:path';
import { trackedFiles } from '../../git/files.js';
import { differingFiles, differingFromPushTarget, pushedRefs } from '../../git/push.js';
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
export type GitSources = Record<Exclude<FileList, 'files'> | 'pushOrRewind', Source | undefined>;

export function gitSources(trigger: Trigger): GitSources {
  const { event, fired, details } = trigger;
  const isPushing = event === 'pre-push' && (fired || details.fromRef !== undefined);
  const unpushed = isPushing ? undefined : once(unpushedFiles);
  return {
    staged_files: event === 'pre-commit' ? undefined : once(stagedFiles),
    push_files: unpushed,
    pushOrRewind: fired ? once((context) => touchedByPush(context, trigger)) : unpushed,
    all_files: (context) => trackedFiles(context),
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

/**
 * What decides whether a pre-push job with no placeholder runs. It is often a guard, so it runs
 * whenever lefthook would run it, also when a push only takes commits away.
 */
async function touchedByPush(context: RepoContext, { details, stdin }: Trigger): Promise<string[]> {
  const [refs, differing] = await Promise.all([
    pushedRefs(context, details.remoteName ?? '', Buffer.from(stdin ?? '').toString()),
    differingFromPushTarget(context),
  ]);
  const taken = await Promise.all(
    refs.map(({ tip, base, files }) =>
      base && files.length === 0 ? differingFiles(context, base, tip) : [],
    ),
  );
  const pushed = refs.flatMap(({ files }) => files);
  const asLefthook = differing ?? (await trackedFiles(context));
  return [...new Set([...pushed, ...taken.flatMap((files) => files ?? []), ...asLefthook])];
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
