import { addedPaths, lfsPaths } from '../../git/queries.js';
import { parseInteger } from '../arguments.js';
import type { Task } from '../task.js';

export default async function checkAddedLargeFiles(task: Task): Promise<void> {
  const { args, context, report } = task;
  const limit = parseInteger(args.last('--maxkb') ?? '500') as number;
  const everyFile = args.has('--enforce-all');
  const maybeAdded = everyFile || !task.added ? undefined : new Set(task.added);

  const large = new Map<string, number>();
  report.each(task.files, (file) => {
    if (maybeAdded?.has(file.path) === false) return;
    const kilobytes = Math.ceil(file.size() / 1024);
    if (kilobytes > limit) large.set(file.path, kilobytes);
  });
  if (large.size === 0) return;

  // Only git can tell a new file from a renamed one.
  const [inLfs, added] = await Promise.all([
    lfsPaths(context, [...large.keys()]),
    everyFile ? large : addedPaths(context),
  ]);
  for (const [path, kilobytes] of large) {
    if (inLfs.has(path) || !added.has(path)) continue;
    const excess = `(${kilobytes} KB) exceeds ${limit} KB.`;
    report.fail(`${path} ${excess}\n`, { path, message: `File ${excess}` });
  }
}
