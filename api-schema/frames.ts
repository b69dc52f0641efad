// A streamed reply is a series of frames: a type letter, the body's length in decimal, a newline
// and the body. The relay can read that with no JSON parser.

export const FRAME = {
  stdout: 'o',
  stderr: 'e',
  /** Empty. Tells a busy daemon from a frozen one. */
  heartbeat: 'h',
  /** A hook wants the terminal. The caller runs shim/terminal.pl on the socket that the body names. */
  terminal: 't',
  /** Last: the exit code. A reply that ends without this or `declined` is a failure. */
  exit: 'x',
  /** Last: no hook has run, and the caller should run them itself. The body says why. */
  declined: 'd',
  /**
   * Last, and only for a command that a script handed back: what the caller should run in its place.
   * The folder, the number of words, the words, and each variable's name and value, joined by NUL.
   */
  run: 'r',
} as const;

export type FrameType = (typeof FRAME)[keyof typeof FRAME];

export const FRAMES_TYPE = 'application/vnd.hookd.frames';

export const HEARTBEAT_MS = 500;
/**
 * A caller sends `Expect: 100-continue` and waits this long for the go-ahead. Without one it never
 * sends the call, so a frozen daemon holds nothing that it could run late.
 */
export const ACCEPT_MS = 1500;
/** After that, this much silence means that the daemon is lost. */
export const SILENCE_MS = 20_000;

export function encodeFrame(type: string, body: Uint8Array | string = ''): Buffer {
  const bytes = Buffer.from(body);
  return Buffer.concat([Buffer.from(`${type}${bytes.length}\n`), bytes]);
}

/** The first whole frame of `data` and what follows it, if there is one. */
export function decodeFrame(
  data: Buffer,
): { type: string; body: Buffer; rest: Buffer } | undefined {
  const start = data.indexOf('\n') + 1;
  const end = start + Number(data.toString('latin1', 1, start));
  if (start === 0 || !(end <= data.length)) return undefined;
  return {
    type: data.toString('latin1', 0, 1),
    body: data.subarray(start, end),
    rest: data.subarray(end),
  };
}
