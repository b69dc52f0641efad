import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fingerprint } from '../files/fingerprint.js';
import type { RepoContext } from '../git/repository.js';
import { patchEnvironment } from '../system/context.js';
import { lstatOrNothing } from '../system/inputs.js';

export interface Rehearsal {
  /** A context in which the stage is the work tree. */
  context: RepoContext;
  /** The files whose copies have been changed. */
  changed(): string[];
}

/**
 * Let fixers loose on copies of `files`, in a scratch tree where everything else is a link to the
 * real one. Undoing their work in the real tree instead could also undo an editor's save.
 */
export async function rehearse<T>(
  context: RepoContext,
  files: ReadonlySet<string>,
  work: (rehearsal: Rehearsal) => Promise<T>,
): Promise<T> {
  const { root, gitDir } = context.repo;
  const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'hookd-check-')));
  try {
    const stage = path.join(scratch, path.basename(root));
    const copied = [...files].filter(
      (file) => lstatOrNothing(path.join(root, file))?.isFile() && !file.startsWith('../'),
    );
    mirror(root, stage, copied);
    const prints = copied.map((file) => fingerprint(path.join(stage, file)));
    const env = patchEnvironment(context.env, { GIT_DIR: gitDir, GIT_WORK_TREE: root, PWD: stage });
    return await work({
      context: { ...context, cwd: stage, env, repo: { ...context.repo, root: stage } },
      changed: () =>
        copied.filter((file, index) => fingerprint(path.join(stage, file)) !== prints[index]),
    });
  } finally {
    fs.rmSync(scratch, { recursive: true, force: true });
  }
}

function mirror(root: string, stage: string, files: readonly string[]): void {
  const folders = new Set(['.']);
  for (const file of files) {
    for (let folder = path.dirname(file); !folders.has(folder); folder = path.dirname(folder))
      folders.add(folder);
  }
  const own = new Set([...folders, ...files.map((file) => path.normalize(file))]);
  for (const folder of folders) {
    fs.mkdirSync(path.join(stage, folder), { recursive: true });
    for (const name of fs.readdirSync(path.join(root, folder))) {
      const entry = path.join(folder, name);
      if (!own.has(entry)) fs.symlinkSync(path.join(root, entry), path.join(stage, entry));
    }
  }
  for (const file of files) fs.copyFileSync(path.join(root, file), path.join(stage, file));
}
