import { trackedFiles } from '../../git/files.js';
import { addedPaths } from '../../git/queries.js';
import { compareCodePoints } from '../lines.js';
import type { Task } from '../task.js';

export default async function checkCaseConflict({ files, context, report }: Task): Promise<void> {
  const given = files.map((file) => file.path);
  const spellings = new Map<string, string[]>();
  for (const path of withFolders([...(await trackedFiles(context)), ...given])) {
    const folded = path.toLowerCase();
    spellings.set(folded, [...(spellings.get(folded) ?? []), path]);
  }
  const clashes = [...spellings.values()].filter((paths) => paths.length > 1);
  if (clashes.length === 0) return;

  // An old clash between paths that this change does not touch is let be.
  const touched = withFolders([...given, ...(await addedPaths(context))]);
  const reported = clashes.filter((paths) => paths.some((path) => touched.has(path))).flat();
  for (const path of reported.sort(compareCodePoints)) {
    const others = spellings.get(path.toLowerCase())?.filter((other) => other !== path);
    const message = `Differs only in case from ${others?.join(', ')}`;
    report.fail(`Case-insensitivity conflict found: ${path}\n`, { path, message });
  }
}

function withFolders(paths: readonly string[]): Set<string> {
  const all = new Set<string>();
  for (let path of paths) {
    while (path !== '' && !all.has(path)) {
      all.add(path);
      path = path.slice(0, Math.max(0, path.lastIndexOf('/')));
    }
  }
  return all;
}
