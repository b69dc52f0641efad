import { checkDialect, JSON5 } from '../formats/json-dialects.js';
import type { Task } from '../task.js';

export default function checkJson5(task: Task): void {
  checkDialect(task, 'json5', JSON5);
}
