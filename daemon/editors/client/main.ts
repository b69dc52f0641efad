// What `import ... from 'hookd'` gives.
import { patchEnvironment, type EnvironmentPatch } from '../../system/context.js';
import { clientFor, type Client } from './client.js';

export type { DaemonEvent } from '../../../api-schema/events.js';
export type { MethodName, ParamsOf, ResultOf } from '../../../api-schema/methods.js';
export { RpcError } from '../../server/client.js';
export type { Client };

/** `env` selects the daemon, and is what hooks run with. It defaults to this process's. */
export function createClient({ env = process.env }: { env?: EnvironmentPatch } = {}): Client {
  const signal = new AbortController().signal;
  return clientFor({
    cwd: process.cwd(),
    env: patchEnvironment(env),
    umask: process.umask(),
    signal,
    notify: () => undefined,
  });
}
