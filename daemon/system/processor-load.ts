import os from 'node:os';
import { textIfReadable } from './reading.js';

/** Each core's time so far, in any one unit. What niced processes use counts as spare. */
type Times = { spare: number; total: number }[];

/** Returns a function that says how many cores were to spare since it was last called. */
export function watchSpareCores(): () => number {
  let before = readTimes();
  return () => {
    const [earlier, now] = [before, (before = readTimes())];
    // A system that does not tell is taken for idle.
    if (now.length === 0) return Infinity;
    return now.reduce((cores, { spare, total }, index) => {
      const elapsed = total - (earlier[index]?.total ?? total);
      return cores + (elapsed > 0 ? (spare - (earlier[index]?.spare ?? 0)) / elapsed : 1);
    }, 0);
  };
}

function readTimes(): Times {
  // On Linux `os.cpus` also asks every core for its speed, which can take a long time.
  const rows =
    process.platform === 'linux'
      ? [...textIfReadable('/proc/stat').matchAll(/^cpu\d+ (.*)/gm)].map(([, numbers = '']) =>
          numbers.split(' ', 7).map(Number),
        )
      : os.cpus().map(({ times }) => [times.user, times.nice, times.sys, times.idle]);
  return rows.map((row) => {
    const [, nice = 0, , idle = 0, waiting = 0] = row;
    return { spare: nice + idle + waiting, total: row.reduce((sum, time) => sum + time, 0) };
  });
}
