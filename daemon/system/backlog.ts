import type { Writable } from 'node:stream';

/** Output that may wait in memory for a slow reader. */
const BACKLOG_BYTES = 1024 * 1024;

const waits = new WeakMap<Writable, Promise<void>>();

/** If the stream's reader is far behind, a promise that it has caught up or gone. */
export function backlogOf(stream: Writable): Promise<void> | undefined {
  if (stream.writableLength < BACKLOG_BYTES || !stream.writable) return undefined;
  const wait =
    waits.get(stream) ??
    new Promise<void>((resolve) => {
      const done = (): void => {
        stream.off('drain', done).off('close', done);
        waits.delete(stream);
        resolve();
      };
      stream.on('drain', done).on('close', done);
    });
  waits.set(stream, wait);
  return wait;
}
