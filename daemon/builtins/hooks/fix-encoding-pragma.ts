import type { Task } from '../task.js';

export default function fixEncodingPragma({ report }: Task): void {
  const home = 'https://github.com/asottile/pyupgrade';
  report.fail(`\`fix-encoding-pragma\` has been removed -- use \`pyupgrade\` from ${home}\n`);
}
