import { createRequire } from 'node:module';
import type picomatch from 'picomatch';
import { errorMessage, HookdError } from '../../system/errors.js';
import { literalSource } from '../characters.js';

// Loaded on first use: most configs have no glob of this dialect.
const require = createRequire(import.meta.url);

const CARET_OUTSIDE_CLASS = /\\[^]|\[(?:\\[^]|[^\\\]])*\]|(\^)/g;

/** One regex for all that picomatch's matcher function does, so that a pattern stays plain data. */
export function picomatchSource(text: string): string {
  const source = compile(text);
  // A path that is the glob's own text matches it, as `[id].js` does.
  const itself = `^${literalSource(text)}$`;
  if (text.includes('/')) return `${source}|${itself}`;

  const inBaseName = source.replace(CARET_OUTSIDE_CLASS, (token, caret) =>
    caret ? '(?<![^/])' : token,
  );
  return `^(?:[^]*/)?(?=[^/]*$)(?:${inBaseName})|${itself}`;
}

function compile(text: string): string {
  const { makeRe } = require('picomatch') as typeof picomatch;
  try {
    return makeRe(text, { dot: true, strictBrackets: true, windows: false }).source;
  } catch (error) {
    throw new HookdError(`Invalid glob \`${text}\`: ${errorMessage(error)}`, {
      remedy: 'Correct the pattern.',
      cause: error,
    });
  }
}
