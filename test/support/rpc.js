import http from 'node:http';
import { daemonAddress } from '../../dist/daemon/server/address.js';

/** POST a body to the sandbox's daemon: `{status, body}`. */
export function post(sandbox, body, headers = {}) {
  const options = {
    socketPath: daemonAddress(sandbox.env).socket,
    method: 'POST',
    path: '/rpc',
    headers,
    agent: false,
  };
  return new Promise((resolve, reject) => {
    const request = http.request(options, async (response) => {
      const text = Buffer.concat(await response.toArray()).toString();
      resolve({ status: response.statusCode, body: text ? JSON.parse(text) : undefined });
    });
    request.on('error', reject).end(typeof body === 'string' ? body : JSON.stringify(body));
  });
}

export async function call(sandbox, method, params = {}) {
  const { body } = await post(
    sandbox,
    { jsonrpc: '2.0', id: 1, method, params },
    { 'content-type': 'application/json' },
  );
  if (body.error) throw Object.assign(new Error(body.error.message), body.error);
  return body.result;
}
