import v8 from 'node:v8';
import vm from 'node:vm';

const WORTHWHILE_BYTES = 6 * 2 ** 20;

let collect: (() => void) | undefined;
let liveBytes = 0;

/**
 * Call while nobody is waiting. Left to itself, V8 lets the heap grow to four times what is in use,
 * and then collects in the middle of a commit.
 */
export function collectGarbageIfDue(): void {
  if (oldBytes() < liveBytes + WORTHWHILE_BYTES) return;
  if (!collect) {
    v8.setFlagsFromString('--expose-gc');
    collect = vm.runInNewContext('gc') as () => void;
  }
  collect();
  liveBytes = oldBytes();
}

function oldBytes(): number {
  return v8
    .getHeapSpaceStatistics()
    .filter((space) => !space.space_name.startsWith('new_'))
    .reduce((sum, space) => sum + space.space_used_size, 0);
}
