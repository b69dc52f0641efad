import type { ServerResponse } from 'node:http';
import type { DaemonEvent } from '../../api-schema/events.js';
import { toRun, toStepResult, type Emit } from '../engine/events.js';

/** A listener this far behind is cut off, rather than waited for or buffered without end. */
const BACKLOG_BYTES = 1024 * 1024;

/** The clients of `GET /events`. */
export class Listeners {
  readonly #responses = new Set<ServerResponse>();

  add(response: ServerResponse): void {
    response.writeHead(200, { 'content-type': 'text/event-stream', 'cache-control': 'no-cache' });
    response.write(': hookd\n\n');
    this.#responses.add(response);
    response.on('close', () => this.#responses.delete(response));
    response.socket?.on('end', () => response.destroy());
  }

  /** `describe` is called only if somebody listens. */
  send(describe: () => DaemonEvent): void {
    if (this.#responses.size === 0) return;
    const event = describe();
    const message = `event: ${event.type}\ndata: ${JSON.stringify(event)}\n\n`;
    for (const response of this.#responses) {
      if (response.writableLength > BACKLOG_BYTES) response.destroy();
      else response.write(message);
    }
  }

  /** Passes on the engine's events of one run. */
  forRun(): Emit {
    const where = { run: '', repo: '' };
    return (event) => {
      if (event.type === 'run.started') {
        Object.assign(where, { run: event.run.id, repo: event.run.repo });
        this.send(() => ({ type: event.type, ...event.run }));
      } else if (event.type === 'step.started') {
        this.send(() => ({ type: event.type, ...where, id: event.step.id, name: event.step.name }));
      } else if (event.type === 'step.finished') {
        this.send(() => ({
          type: event.type,
          ...where,
          ...toStepResult({ ...event.outcome, output: Buffer.alloc(0) }),
          output: undefined,
        }));
      } else if (event.type === 'run.finished') {
        this.send(() => ({
          type: event.type,
          ...toRun({ ...event.outcome, steps: [], diff: undefined }),
          steps: undefined,
          notices: undefined,
        }));
      }
    };
  }

  close(): void {
    for (const response of this.#responses) response.end();
  }
}
