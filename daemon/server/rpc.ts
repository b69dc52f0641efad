import type { TSchema } from '@sinclair/typebox';
import { TypeCompiler, type TypeCheck } from '@sinclair/typebox/compiler';
import { Errors } from '@sinclair/typebox/errors';
import { ERROR_CODES } from '../../api-schema/errors.js';
import {
  METHODS,
  STREAMING_METHODS,
  type MethodName,
  type ParamsOf,
  type StreamingMethodName,
} from '../../api-schema/methods.js';
import { explainError, isExpected, UsageError } from '../system/errors.js';
import { didYouMean } from '../system/suggest.js';
import type { Daemon } from './daemon.js';
import { HANDLERS } from './methods.js';

type Id = string | number | null;

interface Call {
  jsonrpc: '2.0';
  id?: Id;
  method: string;
  params?: unknown;
}

export type StreamingCall = {
  [Name in StreamingMethodName]: { method: Name; params: ParamsOf<Name> };
}[StreamingMethodName];

const checkers = new Map<TSchema, TypeCheck<TSchema>>();

/** The reply to a JSON-RPC request or batch. Undefined when it held only notifications. */
export async function answer(
  daemon: Daemon,
  message: unknown,
  signal: AbortSignal,
): Promise<unknown> {
  if (!Array.isArray(message) || message.length === 0) return answerOne(daemon, message, signal);
  const replies = [];
  for (const call of message) replies.push(await answerOne(daemon, call, signal));
  const due = replies.filter((reply) => reply !== undefined);
  return due.length > 0 ? due : undefined;
}

/** The message, if it is a valid call of a method whose reply streams. */
export function streamingCall(message: unknown): StreamingCall | undefined {
  if (!isCall(message) || !Object.hasOwn(STREAMING_METHODS, message.method)) return undefined;
  const { params } = STREAMING_METHODS[message.method as StreamingMethodName];
  // Compiled, because every commit waits for it.
  const checker = checkers.get(params) ?? TypeCompiler.Compile(params);
  checkers.set(params, checker);
  return checker.Check(message.params) ? (message as unknown as StreamingCall) : undefined;
}

export function errorReply(id: Id, code: number, message: string): object {
  return { jsonrpc: '2.0', id, error: { code, message } };
}

async function answerOne(daemon: Daemon, call: unknown, signal: AbortSignal): Promise<unknown> {
  if (!isCall(call)) {
    return errorReply(
      null,
      ERROR_CODES.invalidRequest,
      'Expected {"jsonrpc": "2.0", "id", "method", "params"}.',
    );
  }
  const reply = await invoke(daemon, call, signal);
  return call.id === undefined ? undefined : reply;
}

async function invoke(
  daemon: Daemon,
  { id = null, method, params = {} }: Call,
  signal: AbortSignal,
): Promise<object> {
  const declared: Record<string, { params: TSchema }> = { ...METHODS, ...STREAMING_METHODS };
  const schema = Object.hasOwn(declared, method) ? declared[method]?.params : undefined;
  if (!schema) {
    const hint = didYouMean(method.slice(0, 100), Object.keys(declared));
    return errorReply(id, ERROR_CODES.methodNotFound, `There is no method \`${method}\`.${hint}`);
  }
  // Many clients send an empty list for "no parameters".
  const named = Array.isArray(params) && params.length === 0 ? {} : params;
  const problem = paramsProblem(schema, named);
  if (problem) return errorReply(id, ERROR_CODES.invalidParams, problem);
  if (!(method in METHODS)) {
    return errorReply(
      id,
      ERROR_CODES.invalidRequest,
      `\`${method}\` streams its reply, so it cannot be in a batch.`,
    );
  }
  try {
    return {
      jsonrpc: '2.0',
      id,
      result: await HANDLERS[method as MethodName](daemon, named as never, signal),
    };
  } catch (err) {
    if (err instanceof UsageError) {
      return errorReply(id, ERROR_CODES.invalidParams, explainError(err));
    }
    if (isExpected(err)) return errorReply(id, ERROR_CODES.refused, explainError(err));
    if (signal.aborted || daemon.isLeaving) {
      return errorReply(id, ERROR_CODES.refused, 'The request was cancelled.');
    }
    daemon.log.error({ err, method }, 'bug');
    return errorReply(id, ERROR_CODES.internal, `This is a bug in hookd: ${explainError(err)}`);
  }
}

function isCall(message: unknown): message is Call {
  const { jsonrpc, id, method, params } = (message ?? {}) as Record<string, unknown>;
  return (
    jsonrpc === '2.0' &&
    typeof method === 'string' &&
    (id === undefined || id === null || typeof id === 'string' || typeof id === 'number') &&
    (params === undefined || (typeof params === 'object' && params !== null))
  );
}

function paramsProblem(schema: TSchema, params: unknown): string | undefined {
  const error = Errors(schema, params).First();
  return error && `params${error.path}: ${error.message}.`;
}
