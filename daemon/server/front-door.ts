import type { Server, Socket } from 'node:net';
import {
  ACCEPT_MS,
  decodeFrame,
  encodeFrame,
  FRAME,
  frameLength,
} from '../../api-schema/frames.js';
import { LIMITS } from '../system/limits.js';
import type { Daemon } from './daemon.js';
import { streamingCall, type StreamingCall } from './rpc.js';
import { streamReply } from './stream.js';

const KNOCK = encodeFrame(FRAME.knock);
const AWAKE = encodeFrame(FRAME.heartbeat);

/** Has an HTTP server also take callers that ask in frames. Their first bytes tell them apart. */
export function acceptFrames(server: Server, daemon: Daemon): void {
  const httpListeners = server.listeners('connection') as ((socket: Socket) => void)[];
  server.removeAllListeners('connection').on('connection', (socket: Socket) => {
    const drop = (): void => void socket.destroy();
    socket.on('error', drop).on('end', drop);
    socket.once('data', (first: Buffer) => {
      if (first.equals(KNOCK)) {
        socket.write(AWAKE);
        // Having answered, a daemon that is leaving must stay to decline the call.
        void daemon.track(
          new Promise((resolve) => {
            const timer = setTimeout(resolve, ACCEPT_MS);
            socket.once('close', () => resolve(clearTimeout(timer)));
          }),
        );
        return readCall(socket, (call) => {
          if (!call) return void socket.end(encodeFrame(FRAME.declined, 'not a valid call'));
          // From here the caller cancels by closing its half, and must still hear the reply.
          socket.off('end', drop);
          void daemon.track(streamReply(daemon, call, socket));
        });
      }
      socket.off('end', drop).pause().unshift(first);
      for (const listener of httpListeners) listener.call(server, socket);
      socket.resume();
    });
  });
}

function readCall(socket: Socket, take: (call: StreamingCall | undefined) => void): void {
  const chunks: Buffer[] = [];
  let length: number | undefined;
  let received = 0;
  socket.on('data', function onData(chunk: Buffer) {
    chunks.push(chunk);
    received += chunk.length;
    length ??= frameLength(Buffer.concat(chunks));
    const isAllowed = (length ?? received) <= LIMITS.requestBytes;
    if (isAllowed && received < (length ?? Infinity)) return;
    socket.off('data', onData);
    take(isAllowed ? parseCall(Buffer.concat(chunks)) : undefined);
  });
}

function parseCall(data: Buffer): StreamingCall | undefined {
  const frame = decodeFrame(data);
  try {
    return frame?.type === FRAME.call ? streamingCall(JSON.parse(String(frame.body))) : undefined;
  } catch {
    return undefined;
  }
}
