// Plays a script (see ../script.js) under one hook manager, through real git.
import fs from 'node:fs';
import path from 'node:path';
import { editFile, removeFrom, replaceTree } from './edits.js';
import { readIndex, readState, readWorkTree, takeCalls } from './observe.js';
import { Repository } from './repository.js';

/**
 * Returns `{steps, commits}`. A step has the state `before` and `after` an action's git command, its
 * exit `code` and `output`, the hooks' `calls`, and whatever the manager's `inspect` adds.
 */
export async function play(script, manager) {
  const dir = fs.mkdtempSync(path.join(manager.folder, 'case-'));
  try {
    const repo = new Repository(dir, manager.env(script), script);
    await repo.create(script);
    for (const event of script.events) {
      fs.copyFileSync(manager.shim(event), path.join(repo.commonDir, 'hooks', event));
    }
    const commits = {};
    const steps = [];
    for (const action of script.actions) {
      // With nothing to mend, a retry is one more commit.
      const isRetry = action.retry && steps.length > 0 && steps.at(-1).code !== 0;
      const mending = { mend: true, staged: [], unstaged: [] };
      await prepare(repo, isRetry ? { ...action, ...mending } : action, script.newline);
      const before = readState(repo, commits);
      const { code, output } = await repo.run(action.command);
      const after = readState(repo, commits);
      const calls = takeCalls(repo);
      steps.push({ before, after, code, output, calls, ...manager.inspect?.(repo, output) });
    }
    return { steps, commits };
  } finally {
    fs.rmSync(dir, { recursive: true, force: true, maxRetries: 3 });
  }
}

/** All that the user does before the command. */
async function prepare(repo, action, newline) {
  const { root } = repo;
  const exists = (name) => fs.lstatSync(path.join(root, name), { throwIfNoEntry: false });
  const edit = (each) => editFile(root, each, newline);
  const tracked = Object.keys(readIndex(repo.gitDir, repo.commonDir));

  const conflicted = tracked.flatMap((name) => /^:\d:(.*)/.exec(name)?.[1] ?? []);
  if (conflicted.length > 0) removeFrom(root, readWorkTree(root), /^[<=>]{7}.*\n/gm);
  const mended = action.mend ? removeFrom(root, readWorkTree(root), / wrong/g) : [];
  const staged = [...conflicted, ...mended, ...action.staged.flatMap(edit)];
  if (staged.length > 0) {
    await repo.git(['update-index', '--add', '--remove', '--', ...new Set(staged)]);
  }
  if (action.untrack) {
    await repo.git(['update-index', '--force-remove', '--', action.untrack]);
    fs.appendFileSync(path.join(repo.commonDir, 'info/exclude'), `/${action.untrack}\n`);
  }
  if (action.commitFirst) await repo.git(['commit', '-q', '--allow-empty', '-m', 'unchecked']);

  if (action.tree) replaceTree(root, readWorkTree(root), action.tree);
  action.unstaged.forEach(edit);
  const intended = action.intend.filter(exists);
  if (intended.length > 0) await repo.git(['add', '--force', '-N', '--', ...intended]);
}
