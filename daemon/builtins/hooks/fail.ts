import { refuseFiles } from '../refuse.js';
import type { Task } from '../task.js';

export default function fail(task: Task): void {
  refuseFiles(task, task.args.positional[0] ?? '');
}
