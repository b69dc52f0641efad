import fs from 'node:fs';
import { errorCode } from '../../../../system/errors.js';
import { statOrNothing } from '../../../../system/inputs.js';
import type { DependencyTracker } from './dependency-tracker.js';

type Method = (...args: unknown[]) => unknown;
type Done = (error: unknown, value?: unknown) => void;

/**
 * Answers asynchronous looks at files on this thread, in a later turn of the event loop. A tool that
 * searches for its config makes hundreds in a row, and each would wait for a pool thread to wake.
 */
export function answerPromptly(tracker: DependencyTracker): void {
  const callbacks = fs as unknown as Record<string, Method>;
  const promises = fs.promises as unknown as Record<string, Method>;

  for (const name of ['stat', 'lstat', 'access', 'readFile']) {
    const look = callbacks[`${name}Sync`] as Method;
    /** False if the real method must answer: only it gives the usual error for anything unusual. */
    const answers = (args: unknown[], done: Done): boolean => {
      const [file, options] = args;
      if (typeof file !== 'string' || file.startsWith('/dev/') || !isPlain(options)) return false;
      try {
        // Reading a pipe would stop whoever is to feed it.
        const isSpecial = (): boolean =>
          name === 'readFile' && statOrNothing(file)?.isFile() === false;
        if (tracker.unseen(isSpecial)) return false;
        setImmediate(done, null, unpooled(tracker.unseen(() => look(...args))));
      } catch (error) {
        if (errorCode(error) !== 'ENOENT') return false;
        setImmediate(done, error);
      }
      return true;
    };
    promises[name] = new Proxy(promises[name] as Method, {
      apply: (method, self, args: unknown[]) =>
        new Promise((resolve, reject) => {
          const done: Done = (error, value) => (error ? reject(error) : resolve(value));
          if (!answers(args, done)) resolve(Reflect.apply(method, self, args));
        }),
    });
    callbacks[name] = new Proxy(callbacks[name] as Method, {
      apply(method, self, args: unknown[]) {
        const done = args.at(-1);
        if (typeof done === 'function' && answers(args.slice(0, -1), done as Done)) return;
        return Reflect.apply(method, self, args);
      },
    });
  }
}

/** Other options, such as `signal`, mean something to only one of the two forms. */
function isPlain(options: unknown): boolean {
  return (
    typeof options !== 'object' || Object.keys(options ?? {}).every((key) => key === 'encoding')
  );
}

/** Only the synchronous read shares memory between small files, which `.buffer` would show. */
function unpooled(value: unknown): unknown {
  if (!Buffer.isBuffer(value) || value.length === value.buffer.byteLength) return value;
  return Buffer.from(new Uint8Array(value).buffer);
}
