import type { TObject } from '@sinclair/typebox';
import { Overlay } from './config/overlay.js';
import { ERROR_CODES } from './errors.js';
import { EVENTS } from './events.js';
import { METHODS, STREAMING_METHODS } from './methods.js';

export function openRpcDocument(version: string): object {
  const errors = [
    {
      code: ERROR_CODES.refused,
      message: 'The request cannot be met. The message says why, and what to do.',
    },
  ];
  const frames = { type: 'string', description: 'Not JSON: the body is a stream of frames.' };
  const methods = Object.entries({ ...METHODS, ...STREAMING_METHODS }).map(([name, method]) => ({
    name,
    summary: method.summary,
    paramStructure: 'by-name',
    params: describeParams(method.params),
    result: { name: 'result', schema: 'result' in method ? method.result : frames },
    errors,
  }));
  return plain({
    openrpc: '1.3.2',
    info: { title: 'hookd', version },
    methods,
    components: { schemas: EVENTS },
  });
}

export function overlaySchema(): object {
  return plain({
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'hookd.yaml',
    ...Overlay,
  });
}

/** OpenRPC wants the required ones first. */
function describeParams({ properties, required = [] }: TObject): object[] {
  return Object.entries(properties)
    .map(([name, schema]) => ({ name, required: (required as string[]).includes(name), schema }))
    .sort((a, b) => Number(b.required) - Number(a.required));
}

// `expected` is ours, for error messages, and strict validators refuse it.
function plain(value: object): object {
  return JSON.parse(
    JSON.stringify(value, (key, item: unknown) =>
      key === 'expected' && typeof item === 'string' ? undefined : item,
    ),
  ) as object;
}
