import { refuseFiles } from '../refuse.js';
import type { Task } from '../task.js';

export default function forbidSubmodules(task: Task): void {
  refuseFiles(task, 'submodules are not allowed in this repository:');
}
