import { Readable } from 'node:stream';

/**
 * Make `process.stdin` a stand-in for a stream that is new in each run, since a module may hold
 * on to it. Returns the function that gives it its content.
 */
export function replaceInput(): (bytes: Buffer) => void {
  let stream = open(Buffer.alloc(0));
  const standIn = new Proxy(stream, {
    get(_, name) {
      const value: unknown = Reflect.get(stream, name);
      return typeof value === 'function' ? value.bind(stream) : value;
    },
  });
  Object.defineProperty(process, 'stdin', { configurable: true, get: () => standIn });
  return (bytes) => {
    stream = open(bytes);
  };
}

function open(bytes: Buffer): Readable {
  const chunks = bytes.length > 0 ? [bytes] : [];
  return Object.assign(Readable.from(chunks, { objectMode: false }), { fd: 0 });
}
