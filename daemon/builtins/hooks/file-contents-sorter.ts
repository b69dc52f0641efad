import { asciiLower, compareBytes, stripEnd } from '../lines.js';
import { sortFiles } from '../sorting.js';
import type { Task } from '../task.js';

export default function fileContentsSorter(task: Task): void {
  const keyOf = task.args.has('--ignore-case') ? asciiLower : String;
  sortFiles(task, (text) => {
    const lines = text
      .split('\n')
      .filter((line) => stripEnd(line) !== '')
      .map((line) => stripEnd(line, '\r'));
    return (task.args.has('--unique') ? [...new Set(lines)] : lines)
      .map((line) => ({ line, key: keyOf(line) }))
      .sort((left, right) => compareBytes(left.key, right.key))
      .map(({ line }) => `${line}\n`)
      .join('');
  });
}
