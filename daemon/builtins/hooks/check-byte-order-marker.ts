import type { Task } from '../task.js';

export default function checkByteOrderMarker({ report }: Task): void {
  const home = 'https://github.com/pre-commit/pre-commit-hooks';
  report.fail(
    `\`check-byte-order-marker\` has been removed -- use \`fix-byte-order-marker\` from ${home}\n`,
  );
}
