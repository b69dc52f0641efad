import { refuseNames } from '../patterns/file-names.js';
import type { Task } from '../task.js';

export default function denyFilenamePattern(task: Task): void {
  refuseNames(task, true, 'filename matches a denied pattern');
}
