import fs from 'node:fs';
import type { WarmToolEvent } from '../../protocol.js';

const REQUESTS = 3;
const OUTPUT = 1;

/** The line to the daemon. It blocks, so that between runs no timer of the tool can fire. */
export class Channel {
  readonly #chunk = Buffer.alloc(64 * 1024);
  #unread: Buffer = Buffer.alloc(0);

  /** Exits when the daemon has gone. */
  receive<Message>(): Message {
    let end;
    while ((end = this.#unread.indexOf('\n')) < 0) {
      const count = fs.readSync(REQUESTS, this.#chunk);
      if (count === 0) process.exit(0);
      this.#unread = Buffer.concat([this.#unread, this.#chunk.subarray(0, count)]);
    }
    const line = this.#unread.toString('utf8', 0, end);
    this.#unread = this.#unread.subarray(end + 1);
    return JSON.parse(line) as Message;
  }

  send(marker: string, event: WarmToolEvent): void {
    const bytes = Buffer.from(`${marker}${JSON.stringify(event)}\n`);
    for (let sent = 0; sent < bytes.length;) sent += fs.writeSync(OUTPUT, bytes, sent);
  }
}
