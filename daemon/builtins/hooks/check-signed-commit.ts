import { commitsIn, signatureFault } from '../../git/queries.js';
import { pushedRange } from '../pushed-range.js';
import type { Task } from '../task.js';

const AT_ONCE = 4;

export default async function checkSignedCommit({ context, report }: Task): Promise<void> {
  const commits = await commitsIn(context, pushedRange(context.env));
  for (let start = 0; start < commits.length; start += AT_ONCE) {
    const batch = commits.slice(start, start + AT_ONCE);
    const faults = await Promise.all(batch.map(({ id }) => signatureFault(context, id)));
    for (const [index, fault] of faults.entries()) {
      if (fault === undefined) continue;
      report.fail(`${batch[index]?.shortId}: signature verification failed\n`);
      if (fault.trim()) report.print(`${fault.trimEnd().replace(/^/gm, '  ')}\n`);
    }
  }
}
