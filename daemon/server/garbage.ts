// Both are to be called while nobody is waiting, so that V8 does not collect in mid-commit.

import v8 from 'node:v8';
import vm from 'node:vm';

type Collect = (options?: { type: 'minor' }) => void;

const WORTHWHILE_BYTES = 6 * 2 ** 20;

let collector: Collect | undefined;
let liveBytes = 0;

/** Leaves the next run the whole of the young generation. */
export function collectYoungGarbage(): void {
  getCollector()({ type: 'minor' });
}

/** Left to itself, V8 lets the heap grow to four times what is in use. */
export function collectOldGarbageIfDue(): void {
  if (oldBytes() < liveBytes + WORTHWHILE_BYTES) return;
  getCollector()();
  liveBytes = oldBytes();
}

function getCollector(): Collect {
  if (!collector) v8.setFlagsFromString('--expose-gc');
  return (collector ??= vm.runInNewContext('gc') as Collect);
}

function oldBytes(): number {
  return v8
    .getHeapSpaceStatistics()
    .filter((space) => !space.space_name.startsWith('new_'))
    .reduce((sum, space) => sum + space.space_used_size, 0);
}
