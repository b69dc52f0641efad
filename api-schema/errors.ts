/** JSON-RPC's own error codes, and hookd's. */
export const ERROR_CODES = {
  parse: -32700,
  invalidRequest: -32600,
  methodNotFound: -32601,
  invalidParams: -32602,
  /** A bug in hookd. */
  internal: -32603,
  /** The request was understood and cannot be met. The message gives the cause and the remedy. */
  refused: -32000,
} as const;
