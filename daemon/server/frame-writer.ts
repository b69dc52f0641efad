import type { Socket } from 'node:net';
import { encodeFrame, type FrameType } from '../../api-schema/frames.js';

/** How long an exiting daemon waits for a caller that is slow to read its verdict. */
const FLUSH_MS = 5000;

/** Writes a streamed reply. */
export class FrameWriter {
  readonly #socket: Socket;

  constructor(socket: Socket) {
    this.#socket = socket;
  }

  send(type: FrameType, body: Buffer | string = ''): void {
    const socket = this.#socket;
    if (!socket.writable) return;
    // Each write wakes the caller, so the frames of one turn of the event loop go out together.
    if (!socket.writableCorked) {
      socket.cork();
      setImmediate(() => socket.uncork());
    }
    socket.write(encodeFrame(type, body));
  }

  end(type: FrameType, body: string): Promise<void> {
    this.send(type, body);
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, FLUSH_MS);
      this.#socket.end(() => {
        clearTimeout(timer);
        this.#socket.destroy();
        resolve();
      });
    });
  }
}
