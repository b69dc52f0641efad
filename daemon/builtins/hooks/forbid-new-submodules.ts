import { addedSubmodules } from '../../git/queries.js';
import type { Task } from '../task.js';

export default async function forbidNewSubmodules({ files, context, report }: Task): Promise<void> {
  const { PRE_COMMIT_FROM_REF: from, PRE_COMMIT_TO_REF: to } = context.env;
  const range = from !== undefined && to !== undefined ? `${from}...${to}` : undefined;
  const paths = files.map((file) => file.path);
  const added = await addedSubmodules(context, paths, range);
  if (added.length === 0) return;
  const message = 'new submodule introduced';
  for (const path of added) report.fail(`${path}: ${message}\n`, { path, message });
  report.print(
    '\nThis commit introduces new submodules.\n' +
      'Did you unintentionally `git add .`?\n' +
      'To fix: git rm {thesubmodule}  # no trailing slash\n' +
      'Also check .gitmodules\n',
  );
}
