import { refuseNames } from '../patterns/file-names.js';
import type { Task } from '../task.js';

export default function requireFilenamePattern(task: Task): void {
  refuseNames(task, false, 'filename does not match any required pattern');
}
