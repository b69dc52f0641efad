import { formerSymlinks, smallBlob } from '../../git/queries.js';
import { stripEnd } from '../lines.js';
import { shellWord } from '../shebangs.js';
import type { Task } from '../task.js';

const LONGEST_TARGET = 64 * 1024;

export default async function destroyedSymlinks({ files, context, report }: Task): Promise<void> {
  if (files.length === 0) return;
  const given = new Set(files.map((file) => file.path));
  const destroyed: string[] = [];
  for (const { path, oldId, newId } of await formerSymlinks(context)) {
    if (!given.has(path)) continue;
    const target = (await smallBlob(context, oldId, LONGEST_TARGET)) ?? '';
    // Another hook may have added a line ending to the target's name.
    const content = await smallBlob(context, newId, target.length + 2);
    if (content !== undefined && stripEnd(content) === stripEnd(target)) destroyed.push(path);
  }
  if (destroyed.length === 0) return;

  report.print('Destroyed symlinks:\n');
  for (const path of destroyed) {
    report.fail(`- ${path}\n`, { path, message: 'A symlink was replaced by its target’s name' });
  }
  report.print(
    'You should unstage affected files:\n' +
      `\tgit reset HEAD -- ${destroyed.map(shellWord).join(' ')}\n` +
      'And retry commit. As a long term solution you may try to explicitly tell git that your ' +
      'environment does not support symlinks:\n' +
      '\tgit config core.symlinks false\n',
  );
}
