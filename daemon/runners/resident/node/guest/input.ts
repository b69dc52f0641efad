import { Readable } from 'node:stream';

/**
 * Make `process.stdin` a stand-in for a stream that is new in each run, since a module may hold
 * on to it. Returns the function that gives it its text.
 */
export function replaceInput(): (text: string) => void {
  let stream = open('');
  const standIn = new Proxy(stream, {
    get(_, name) {
      const value: unknown = Reflect.get(stream, name);
      return typeof value === 'function' ? value.bind(stream) : value;
    },
  });
  Object.defineProperty(process, 'stdin', { configurable: true, get: () => standIn });
  return (text) => {
    stream = open(text);
  };
}

function open(text: string): Readable {
  const chunks = text ? [Buffer.from(text)] : [];
  return Object.assign(Readable.from(chunks, { objectMode: false }), { fd: 0 });
}
