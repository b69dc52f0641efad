import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import type { TerminalSize } from '../../../api-schema/common.js';
import { SILENCE_MS } from '../../../api-schema/frames.js';

/** How long a bridge gets to print what is left and restore the terminal's settings. */
const CLOSE_MS = 2000;

/** What else prints on the caller's terminal. */
export interface TerminalDisplay {
  /** Stop printing, because a hook may be asking a question. */
  pause(): void;
  resume(): void;
  /** Whether it prints the output of hooks as it comes. */
  followsOutput(): boolean;
}

/** One program's use of the terminal. */
export interface Turn {
  /** The connection to shim/terminal.pl. Undefined if the caller is gone or could not start it. */
  bridge: net.Socket | undefined;
  /** Resolves once the terminal is as it was. */
  end(): Promise<void>;
}

/** The controlling terminal of whoever asked for a run. The run's programs use it one at a time. */
export class CallerTerminal {
  readonly size: TerminalSize;
  display: TerminalDisplay | undefined;
  readonly #signal: AbortSignal;
  readonly #startBridge: (socket: string) => void;
  #lastTurn: Promise<void> = Promise.resolve();

  /** `startBridge` has the caller run shim/terminal.pl. `signal` is aborted when the caller leaves. */
  constructor(size: TerminalSize, signal: AbortSignal, startBridge: (socket: string) => void) {
    this.size = size;
    this.#signal = signal;
    this.#startBridge = startBridge;
  }

  async takeTurn(): Promise<Turn> {
    const previous = this.#lastTurn;
    let release!: () => void;
    this.#lastTurn = new Promise((resolve) => (release = resolve));
    await previous;

    this.display?.pause();
    const bridge = await this.#connect().catch(() => undefined);
    const closed = bridge && new Promise((resolve) => bridge.once('close', resolve));
    // A clone that another caller also waits for outlives this one, and must not keep its terminal.
    const leave = (): void => void bridge?.end();
    this.#signal.addEventListener('abort', leave);
    return {
      bridge,
      end: async () => {
        const timer = setTimeout(() => bridge?.destroy(), CLOSE_MS);
        this.#signal.removeEventListener('abort', leave);
        leave();
        await closed;
        clearTimeout(timer);
        this.display?.resume();
        release();
      },
    };
  }

  async #connect(): Promise<net.Socket> {
    this.#signal.throwIfAborted();
    // Only the owner can enter it. It is in /tmp because a socket's name must be short.
    const folder = fs.mkdtempSync('/tmp/hookd-terminal-');
    const socket = path.join(folder, 'socket');
    const server = net.createServer();
    const timer = setTimeout(() => server.emit('error', new Error('No bridge came.')), SILENCE_MS);
    try {
      await once(server.listen(socket), 'listening');
      this.#startBridge(socket);
      const [bridge] = (await once(server, 'connection', { signal: this.#signal })) as [net.Socket];
      return bridge.on('error', () => bridge.destroy());
    } finally {
      clearTimeout(timer);
      server.close();
      fs.rmSync(folder, { recursive: true, force: true });
    }
  }
}
