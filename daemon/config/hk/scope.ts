// The variables of templates and conditions.

import path from 'node:path';
import type { RepoContext } from '../../git/repository.js';
import { readSummary, SUMMARY_LISTS } from '../../git/summary.js';
import { statOrNothing } from '../../system/inputs.js';
import type { Trigger } from '../model.js';
import { Words, type Scope } from './language/values.js';
import { fullName } from './project.js';
import type { Task } from './task.js';

export const FILE_VARIABLES = ['files', 'files_list', 'workspace_files', 'workspace_files_list'];

/** Git's status is taken now, before anything is hidden, and only if a step asks for it. */
export async function hookScope(
  context: RepoContext,
  hook: string,
  { event, args, stdin, details }: Trigger,
  tasks: readonly Task[],
): Promise<Scope> {
  const { root } = context.repo;
  const message = details.commitMessageFile && path.resolve(root, details.commitMessageFile);
  const needsStatus = event !== '*' && tasks.some(({ names }) => names.has('git'));
  const summary = needsStatus ? await readSummary(context) : undefined;
  return {
    root,
    hook,
    color: false,
    hook_args: new Words(message ? [message, ...args.slice(1)] : args),
    hook_stdin: Buffer.from(stdin ?? '').toString(),
    git: Object.fromEntries(SUMMARY_LISTS.map((list) => [`${list}_files`, summary?.[list] ?? []])),
    ...(message && { commit_msg_file: message }),
    ...(hook === 'prepare-commit-msg' && {
      source: details.commitMessageSource ?? null,
      sha: details.commitObjectName ?? null,
    }),
    ...(hook === 'post-checkout' && {
      prev_head: details.fromRef,
      new_head: details.toRef,
      is_branch_checkout: details.checkoutType === '1',
    }),
  };
}

export function stepScope(scope: Scope, task: Task): Scope {
  return { ...scope, step: fullName(task), globs: task.selection.globs.join(' ') };
}

/** `files` are named from `dir`, and that and `indicator` from the root. */
export function withFiles(
  scope: Scope,
  files: readonly string[],
  dir = '',
  indicator?: string,
): Scope {
  const own = { ...scope, files: new Words(files, true), files_list: files };
  if (indicator === undefined) return own;
  const workspace = path.dirname(indicator);
  const inside = files.map((file) =>
    path.relative(path.join('/', workspace), path.join('/', dir, file)).replace(/^-/, './-'),
  );
  return {
    ...own,
    workspace: workspace.replace(/^-/, './-'),
    workspace_indicator: indicator.replace(/^-/, './-'),
    workspace_files: new Words(inside, true),
    workspace_files_list: inside,
  };
}

/** Files by the nearest `name` above each, which is named from `root`. Those with none are left out. */
export function byWorkspace(
  root: string,
  dir: string,
  files: readonly string[],
  name: string,
): Map<string, string[]> {
  const known = new Map<string, string | undefined>();
  const nearest = (folder: string): string | undefined => {
    if (!known.has(folder)) {
      const here = path.join(folder, name);
      const parent = path.dirname(folder);
      const found = statOrNothing(path.resolve(root, here)) ? here : undefined;
      known.set(folder, found ?? (parent === folder ? undefined : nearest(parent)));
    }
    return known.get(folder);
  };
  const workspaces = new Map<string, string[]>();
  for (const file of files) {
    const indicator = nearest(path.dirname(path.join(dir, file)));
    if (indicator === undefined) continue;
    const members = workspaces.get(indicator) ?? [];
    members.push(file);
    workspaces.set(indicator, members);
  }
  return workspaces;
}
