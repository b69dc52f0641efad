import { setTimeout as sleep } from 'node:timers/promises';
import Fastify, { type FastifyError, type FastifyInstance } from 'fastify';
import { ERROR_CODES } from '../../api-schema/errors.js';
import { ACCEPT_MS, FRAMES_TYPE } from '../../api-schema/frames.js';
import { LIMITS } from '../system/limits.js';
import type { Daemon } from './daemon.js';
import { answer, errorReply, streamingCall } from './rpc.js';
import { streamReply } from './stream.js';

const FRAMES_HEAD = `HTTP/1.1 200 OK\r\nContent-Type: ${FRAMES_TYPE}\r\nConnection: close\r\n\r\n`;

export function createApp(daemon: Daemon): FastifyInstance {
  const unused = (): never => {
    throw new Error('Requests are validated in rpc.ts.');
  };
  const app = Fastify({
    bodyLimit: LIMITS.requestBytes,
    // Saves loading a second validator and a serializer that no route uses.
    schemaController: {
      compilersFactory: { buildValidator: () => unused, buildSerializer: () => unused },
    },
  });
  // A caller cancels by half-closing, and must still hear that its files are back.
  Object.assign(app.server, { httpAllowHalfOpen: true });
  app.server.on('checkContinue', (request, response) => {
    if (Number(request.headers['content-length'] ?? 0) <= LIMITS.requestBytes) {
      response.writeContinue();
      // Having asked for the call, a daemon that is leaving must stay to decline it.
      const closed = new Promise((resolve) => request.socket.once('close', resolve));
      void daemon.track(Promise.race([closed, sleep(ACCEPT_MS)]));
    }
    app.server.emit('request', request, response);
  });

  // Whatever its declared type: `curl -d` says it is a form.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', { parseAs: 'buffer' }, (_request, body, done) => done(null, body));
  app.setErrorHandler((error: FastifyError, _request, reply) => {
    const tooLarge = error.code === 'FST_ERR_CTP_BODY_TOO_LARGE';
    const message = tooLarge
      ? `A request may hold at most ${LIMITS.requestBytes} bytes.`
      : error.message;
    return reply
      .code(error.statusCode ?? 500)
      .send(errorReply(null, ERROR_CODES.invalidRequest, message));
  });

  app.get('/events', (_request, reply) => daemon.listeners.add(reply.hijack().raw));
  app.get('/metrics', async (_request, reply) => {
    const { registry } = daemon.metrics;
    return reply.type(registry.contentType).send(await registry.metrics());
  });

  app.post('/rpc', async (request, reply) => {
    let message: unknown;
    try {
      message = JSON.parse(String(request.body ?? ''));
    } catch {
      return errorReply(null, ERROR_CODES.parse, 'The body is not JSON.');
    }
    const call = streamingCall(message);
    if (call) {
      reply.hijack();
      request.raw.socket.write(FRAMES_HEAD);
      return daemon.track(streamReply(daemon, call, request.raw.socket));
    }

    if (daemon.isOutdated()) {
      // Its files are another version's now, and it may yet have to load some.
      daemon.retire('hookd was upgraded or removed');
      return reply
        .code(503)
        .send(errorReply(null, ERROR_CODES.refused, 'The daemon is being replaced. Try again.'));
    }
    // An exiting daemon must stay until the reply has gone out.
    void daemon.track(new Promise((resolve) => reply.raw.once('close', resolve)));
    const result = await daemon.whileConnected(request.raw.socket, ({ signal }) =>
      answer(daemon, message, signal),
    );
    return result ?? reply.code(204).send();
  });
  return app;
}
