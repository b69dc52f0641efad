import fs from 'node:fs';
import { contains, someLine } from '../lines.js';
import type { Task } from '../task.js';

const MARKER = /(?:^|\n)(?:<{7} |>{7} |={7}(?: |\r?\n))/;

export default function checkMergeConflict({ args, files, context, report }: Task): void {
  if (!args.has('--assume-in-merge') && !isMergingOrRebasing(context.repo.gitDir)) return;
  report.each(files, (file) => {
    if (!contains(file, MARKER)) return;
    someLine(file, (text, line) => {
      if (!MARKER.test(text)) return false;
      const message = `Merge conflict string '${text.slice(0, 7)}' found`;
      report.fail(`${file.path}:${line}: ${message}\n`, { path: file.path, message, line });
      return false;
    });
  });
}

function isMergingOrRebasing(gitDir: string): boolean {
  const exists = (name: string): boolean => fs.existsSync(`${gitDir}/${name}`);
  return exists('MERGE_MSG') && ['MERGE_HEAD', 'rebase-apply', 'rebase-merge'].some(exists);
}
