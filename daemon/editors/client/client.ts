import http from 'node:http';
import readline from 'node:readline';
import type { DaemonEvent } from '../../../api-schema/events.js';
import type { MethodName, ParamsOf, ResultOf } from '../../../api-schema/methods.js';
import { daemonAddress } from '../../server/address.js';
import { callDaemon, DaemonUnreachable } from '../../server/client.js';
import { startAndWait } from '../../server/starter.js';
import type { RunContext } from '../../system/context.js';

/** The methods that run or plan hooks, and so are sent the client's environment. */
const TAKE_ENVIRONMENT: readonly MethodName[] = [
  'hooks.list',
  'hooks.run',
  'files.check',
  'files.identify',
  'repo.warm',
];

export interface Client {
  /** Call a method. It rejects with an `RpcError` if the daemon refuses. */
  call<Name extends MethodName>(
    method: Name,
    params: ParamsOf<Name>,
    options?: { signal?: AbortSignal },
  ): Promise<ResultOf<Name>>;
  /** Resolves once subscribed. The events end when the daemon does, or `signal` is aborted. */
  events(options?: { signal?: AbortSignal }): Promise<AsyncIterable<DaemonEvent>>;
}

/** A client that starts the daemon whenever it is not running. */
export function clientFor(base: RunContext): Client {
  return {
    async call(method, params, { signal = base.signal } = {}) {
      const context = { ...base, signal };
      const sent = TAKE_ENVIRONMENT.includes(method)
        ? { env: base.env, umask: base.umask, ...params }
        : params;
      try {
        return await callDaemon(context, method, sent);
      } catch (error) {
        // One that was lost midway may have run hooks already.
        if (!(error instanceof DaemonUnreachable) || error.reached || method === 'daemon.stop') {
          throw error;
        }
        await startAndWait(context);
        return callDaemon(context, method, sent);
      }
    },
    async events({ signal = base.signal } = {}) {
      await startAndWait({ ...base, signal });
      const response = await new Promise<http.IncomingMessage>((resolve, reject) => {
        http
          .get(
            { socketPath: daemonAddress(base.env).socket, path: '/events', agent: false, signal },
            resolve,
          )
          .on('error', reject);
      });
      return parseEvents(response, signal);
    },
  };
}

async function* parseEvents(
  response: http.IncomingMessage,
  signal: AbortSignal,
): AsyncIterable<DaemonEvent> {
  try {
    for await (const line of readline.createInterface({ input: response })) {
      if (line.startsWith('data: ')) yield JSON.parse(line.slice('data: '.length)) as DaemonEvent;
    }
  } catch (error) {
    if (!signal.aborted) throw error;
  } finally {
    response.destroy();
  }
}
