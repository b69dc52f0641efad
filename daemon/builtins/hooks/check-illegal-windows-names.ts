import { refuseFiles } from '../refuse.js';
import type { Task } from '../task.js';

export default function checkIllegalWindowsNames(task: Task): void {
  refuseFiles(task, 'Illegal Windows filenames detected');
}
