// Drives the in-place workspace without the engine, as a commit under pre-commit's rules does.
import { scanWorktree } from '../../dist/daemon/git/status.js';
import { openInPlace } from '../../dist/daemon/workspace/in-place/workspace.js';
import { openWorktree } from '../../dist/daemon/workspace/worktree.js';

/** Lock the worktree and hide its unstaged changes. `close` restores and unlocks. */
export async function hidden(context, options = {}) {
  const worktree = await openWorktree(context);
  try {
    const workspace = await openInPlace(worktree, {
      status: await scanWorktree(context),
      hide: 'all',
      given: new Set(),
      verified: new Set(),
      ...options,
    });
    return {
      context: worktree.context,
      nested: worktree.isNested,
      /** Do `work` as a step of unknown effect. */
      step: (work) => workspace.watch(writer({ rerun: work }), async () => (await work(), {})),
      writeFix: (fix) => workspace.writeFixes(writer({ isKnown: true }), [fix]),
      finish: (stage = []) =>
        workspace.finish({ passed: true, stage, restage: new Set(), undo: new Set() }),
      close: () => workspace.close().finally(worktree.release),
    };
  } catch (error) {
    worktree.release();
    throw error;
  }
}

export async function recover(context) {
  (await openWorktree(context)).release();
}

function writer(fields) {
  return { id: 'step', paths: new Set(), needsAllChanges: true, ...fields };
}
