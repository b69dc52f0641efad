// Compares compilePythonRegex with Python's own `re`.
import { execFileSync, spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { compilePythonRegex } from '../../dist/daemon/files/python-regex.js';
import { HookdError } from '../../dist/daemon/system/errors.js';

const ORACLE = fileURLToPath(new URL('python-re.py', import.meta.url));

// Possessive repeats came in 3.11, and were mended in 3.11.5.
const RECENT = 'import sys; sys.exit(sys.version_info < (3, 11, 5))';
export const needsPython =
  spawnSync('python3', ['-c', RECENT]).status === 0 ? {} : { skip: 'needs Python 3.11.5' };

// How Python rejects the spellings that hookd takes from Rust.
const EXTENSIONS =
  /global flags not at the start|look-behind requires fixed|same lookbehind|unknown extension \?<|bad escape \\[zpPk]|incomplete escape \\[xuU] |missing :|flags are incompatible/;

/** Sort `{source, options, subjects}` cases by outcome. `different` should stay empty. */
export function compareWithPython(cases) {
  const input = JSON.stringify(cases);
  const answers = JSON.parse(execFileSync('python3', [ORACLE], { input, maxBuffer: 1 << 28 }));
  const outcomes = { same: [], invalid: [], extension: [], unsupported: [], different: [] };
  cases.forEach((given, index) => {
    const [outcome, detail] = compare(given, answers[index]);
    outcomes[outcome].push({ source: given.source, options: given.options, ...detail });
  });
  return outcomes;
}

function compare({ source, options, subjects }, python) {
  let regex;
  try {
    regex = compilePythonRegex(source, options);
  } catch (error) {
    if (!(error instanceof HookdError)) return ['different', { crash: error.message }];
    if (python.error) return ['invalid'];
    const refused = error.message.startsWith('Unsupported');
    return [refused ? 'unsupported' : 'different', { error: error.message }];
  }
  if (python.error) return [EXTENSIONS.test(python.error) ? 'extension' : 'different', python];

  for (const [index, subject] of subjects.entries()) {
    // Python itself changed its answer to this in 3.14.
    if (subject === '' && source.includes('\\B')) continue;
    if (python.spans[index] === 'crashed') continue;
    // The one documented difference is where such a match ends.
    const compared = (span) => String(span?.slice(0, python.emptyLoop ? 1 : 2));
    const [found, wanted] = [spanOf(regex, subject, options), python.spans[index]];
    if (compared(found) !== compared(wanted)) return ['different', { subject, found, wanted }];
  }
  return ['same', { matches: python.spans.filter(Boolean).length }];
}

function spanOf(regex, subject, { bytes }) {
  const text = bytes ? Buffer.from(subject).toString('latin1') : subject;
  const match = regex.exec(text);
  const codePoints = (end) => [...text.slice(0, end)].length;
  return match && [codePoints(match.index), codePoints(match.index + match[0].length)];
}
