import { basename } from 'node:path';
import type { Task } from '../task.js';

export default function nameTestsTest({ args, files, report }: Task): void {
  let pattern = '.*_test\\.py';
  if (args.has('--pytest-test-first')) pattern = 'test_.*\\.py';
  if (args.has('--unittest')) pattern = 'test.*\\.py';
  const allowed = new RegExp(`^(?:${pattern.replace('.*', '[^\\n]*')}|(__init__|conftest)\\.py)$`);
  for (const { path } of files) {
    if (allowed.test(basename(path))) continue;
    const complaint = `does not match pattern "${pattern}"`;
    report.fail(`${path} ${complaint}\n`, { path, message: `File name ${complaint}` });
  }
}
