import type { Socket } from 'node:net';
import { encodeFrame, type FrameType } from '../../api-schema/frames.js';
import { letGitFinish } from './courtesy.js';

const GATHER_MS = 40;
/** How long an exiting daemon waits for a caller that is slow to read its verdict. */
const FLUSH_MS = 5000;

/** Writes a streamed reply. Each write wakes the caller, so a quick run's frames go out as one. */
export class FrameWriter {
  readonly #socket: Socket;
  readonly #unsent: { type: FrameType; parts: Buffer[] }[] = [];
  #timer: NodeJS.Timeout | undefined;

  constructor(socket: Socket) {
    this.#socket = socket;
  }

  send(type: FrameType, body: Buffer | string = ''): void {
    this.#add(type, body);
    this.#timer ??= setTimeout(() => this.#flush(), GATHER_MS);
  }

  async end(type: FrameType, body: string): Promise<void> {
    this.#add(type, body);
    this.#flush();
    // Closing a connection takes a tenth as long as a quick run does, and need not come before git.
    const socket = this.#socket.pause();
    await letGitFinish();
    await new Promise<void>((resolve) => {
      const timer = setTimeout(resolve, FLUSH_MS);
      socket.end(() => {
        clearTimeout(timer);
        socket.destroy();
        resolve();
      });
    });
  }

  #add(type: FrameType, body: Buffer | string): void {
    const bytes = typeof body === 'string' ? Buffer.from(body) : body;
    const last = this.#unsent.at(-1);
    if (last?.type === type) last.parts.push(bytes);
    else this.#unsent.push({ type, parts: [bytes] });
  }

  #flush(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const frames = this.#unsent
      .splice(0)
      .map(({ type, parts }) => encodeFrame(type, Buffer.concat(parts)));
    if (this.#socket.writable) this.#socket.write(Buffer.concat(frames));
  }
}
