import { errorMessage, HookdError } from '../system/errors.js';

export interface PythonRegexOptions {
  /** Match the UTF-8 bytes of the source against bytes held in a latin1 string. */
  bytes?: boolean;
  ignoreCase?: boolean;
  multiline?: boolean;
  dotAll?: boolean;
}

/** Translate a Python regex. So far only leading flags and Python's own spellings are handled. */
export function compilePythonRegex(source: string, options: PythonRegexOptions = {}): RegExp {
  const [prefix = '', inline = ''] = /^\s*\(\?([imsx]+)\)/.exec(source) ?? [];
  let body = source.slice(prefix.length);
  if (options.bytes) body = Buffer.from(body).toString('latin1');
  body = body.replace(/\\[^]|\[(?:\\[^]|[^\]])+\]|\(\?P<|#.*|\s/g, (token) => {
    if (/^[#\s]/.test(token) && inline.includes('x')) return '';
    return { '\\A': '(?<![^])', '\\Z': '(?![^])', '(?P<': '(?<' }[token] ?? token;
  });
  const { ignoreCase: i, multiline: m, dotAll: s } = options;
  const flags = Object.entries({ i, m, s }).filter(([flag, on]) => on || inline.includes(flag));
  try {
    return new RegExp(body, flags.map(([flag]) => flag).join(''));
  } catch (error) {
    throw new HookdError(errorMessage(error), { cause: error });
  }
}
