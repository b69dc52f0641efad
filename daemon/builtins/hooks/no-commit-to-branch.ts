import { compilePythonRegex } from '../../files/python-regex.js';
import { checkedOutBranch } from '../../git/queries.js';
import type { Task } from '../task.js';

export default async function noCommitToBranch(task: Task): Promise<void> {
  const { args, report } = task;
  const branch = await checkedOutBranch(task.context);
  if (branch === undefined) return;
  const names = args.has('--branch') ? args.all('--branch') : ['master', 'main'];
  const startsWith = (source: string): boolean => branch.search(compilePythonRegex(source)) === 0;
  if (!names.includes(branch) && !args.all('--pattern').some(startsWith)) return;
  // The original fails without a word.
  report.fail(task.standIn ? '' : `You are not allowed to commit to branch '${branch}'\n`);
}
