import type { Socket } from 'node:net';
import { finished } from 'node:stream/promises';
import { encodeFrame, type FrameType } from '../../api-schema/frames.js';
import { backlogOf } from '../system/backlog.js';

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

  backlog(): Promise<void> | undefined {
    return backlogOf(this.#socket);
  }

  /** Resolves once all is sent, or the connection is closed. */
  async end(type: FrameType, body: string): Promise<void> {
    this.send(type, body);
    await finished(this.#socket.end(), { readable: false }).catch(() => undefined);
    this.#socket.destroy();
  }
}
