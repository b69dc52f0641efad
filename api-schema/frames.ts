// A streamed reply is a series of frames: a type letter, the body's length in decimal, a newline
// and the body. The relay can read that with no JSON parser. It also asks in frames, since HTTP
// would add a tenth to a quick commit.

export const FRAME = {
  /** From the caller, first and empty. A heartbeat answers it. */
  knock: 'k',
  /** From the caller, after that answer: a JSON-RPC call of a method whose reply streams. */
  call: 'c',
  stdout: 'o',
  stderr: 'e',
  /** Empty. Tells a busy daemon from a frozen one. */
  heartbeat: 'h',
  /** Last: the exit code. A reply that ends without this or `declined` is a failure. */
  exit: 'x',
  /** Last: no hook has run, and the caller should run them itself. The body says why. */
  declined: 'd',
} as const;

export type FrameType = (typeof FRAME)[keyof typeof FRAME];

export const FRAMES_TYPE = 'application/vnd.hookd.frames';

export const HEARTBEAT_MS = 500;
/** A caller waits this long for an answer to its knock. Without one the call is never sent. */
export const ACCEPT_MS = 1500;
/** After that, this much silence means that the daemon is lost. */
export const SILENCE_MS = 20_000;

export function encodeFrame(type: FrameType, body: Uint8Array | string = ''): Buffer {
  const bytes = Buffer.from(body);
  return Buffer.concat([Buffer.from(`${type}${bytes.length}\n`), bytes]);
}

/** How many bytes the first frame of `data` takes in all, once its first line has come. */
export function frameLength(data: Buffer): number | undefined {
  const start = data.indexOf('\n') + 1;
  return start === 0 ? undefined : start + Number(data.toString('latin1', 1, start));
}

/** The first whole frame of `data` and what follows it, if there is one. */
export function decodeFrame(
  data: Buffer,
): { type: string; body: Buffer; rest: Buffer } | undefined {
  const end = frameLength(data);
  if (end === undefined || !(end <= data.length)) return undefined;
  return {
    type: data.toString('latin1', 0, 1),
    body: data.subarray(data.indexOf('\n') + 1, end),
    rest: data.subarray(end),
  };
}
