import { Option, type Command } from 'commander';
import type { RepoContext } from '../../git/repository.js';
import { HookdError } from '../../system/errors.js';
import { dropKept, listKept, REASONS, type Kept } from '../../workspace/kept/versions.js';
import { finishJournal, pendingJournal } from '../../workspace/in-place/recovery.js';
import { restoreKept } from '../../workspace/kept/restore.js';
import { isNested, lockWorktree } from '../../workspace/lock.js';
import type { Session } from '../session.js';

interface Flags {
  list?: boolean;
  json?: boolean;
  restore?: string[];
  drop?: string[];
}

export function define(command: Command, session: Session): void {
  const changes = ['restore', 'drop'];
  command
    .addOption(new Option('--list', 'only show what is set aside or kept').conflicts(changes))
    .addOption(new Option('--json', 'the same list, as JSON').conflicts(changes))
    .option('--restore <id...>', 'put kept versions in the work tree, keeping what they replace')
    .addOption(new Option('--drop <id...>', 'delete kept versions for good').conflicts('restore'))
    .action(async (flags: Flags) => {
      const context = await session.repository();
      if (flags.list || flags.json) return list(session, context, flags);
      if (isNested(context)) {
        throw new HookdError('`hookd recover` cannot run inside a hook.', {
          remedy: 'Run it once the hooks have ended.',
        });
      }
      const { lock } = await lockWorktree(context);
      try {
        await recover(session, context, flags);
      } finally {
        lock.release();
      }
    });
}

function list(session: Session, { repo }: RepoContext, { json }: Flags): void {
  const pending = pendingJournal(repo);
  const kept = listKept(repo);
  if (json) {
    return session.printJson({
      pending: pending ?? null,
      kept: kept.map(({ id, path, reason, created, file }) => ({
        id,
        path,
        reason,
        created,
        file,
      })),
    });
  }
  if (pending) {
    session.print(`An interrupted run left unstaged changes in ${pending.folder}:`);
    for (const path of pending.paths) session.print(`  ${path}`);
    session.print('`hookd recover` puts them back.');
  } else {
    session.print('Nothing is waiting to be restored.');
  }
  showKept(session, kept);
}

async function recover(session: Session, context: RepoContext, flags: Flags): Promise<void> {
  const { repo } = context;
  const outcome = await finishJournal(context);
  if (outcome?.intact === false) session.exit(1);
  for (const kept of choose(context, flags.drop)) {
    dropKept(repo, kept);
    session.print(`Dropped ${kept.id}, a version of ${kept.path}.`);
  }
  for (const kept of choose(context, flags.restore)) {
    const replaced = await restoreKept(context, kept);
    session.print(
      `Restored ${kept.path}.${replaced ? ` What it held is kept as ${replaced.id}.` : ''}`,
    );
  }
  if (flags.drop || flags.restore) return;
  if (!outcome) session.print('Nothing is waiting to be restored.');
  else if (outcome.intact) session.print('Your unstaged changes are back in the work tree.');
  const kept = listKept(repo);
  // Spare copies are for the rare case that something goes wrong afterwards; `--list` has them.
  showKept(
    session,
    kept.filter(({ reason }) => reason !== 'backup'),
  );
}

function choose({ repo }: RepoContext, ids: readonly string[] = []): Kept[] {
  const all = listKept(repo);
  return [...new Set(ids)].map((id) => {
    const kept = all.find((candidate) => candidate.id === id);
    if (kept) return kept;
    throw new HookdError(`No kept version has the id \`${id}\`.`, {
      remedy: '`hookd recover --list` shows the ids.',
    });
  });
}

function showKept(session: Session, all: readonly Kept[]): void {
  if (all.length === 0) return;
  session.print('\nKept versions:');
  for (const { id, path, created, reason, file } of all) {
    const indent = ' '.repeat(id.length + 4);
    session.print(`  ${id}  ${path}  (${new Date(created).toLocaleString('sv')})`);
    session.print(`${indent}${REASONS[reason]}\n${indent}${file}`);
  }
  session.print(
    '\n`hookd recover --restore ID` swaps one into the work tree; `--drop ID` deletes it.',
  );
}
