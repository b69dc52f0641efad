import { checkDialect, JSONC } from '../formats/json-dialects.js';
import type { Task } from '../task.js';

export default function checkJsonc(task: Task): void {
  const trailingCommas = task.args.has('--allow-trailing-commas');
  checkDialect(task, 'jsonc', { ...JSONC, trailingCommas });
}
