// One shell line as the only hook of each format. Its files are "$@".
import { shell } from './hooks.js';
import { localHooks } from './sandbox.js';

export const FIX = 'sed -i s/bad/good/ "$@"';
export const REFUSE_BAD = '! grep -H bad "$@"';

/** `lines` run in order on the .txt files. Fixes are staged where the format can do that. */
export const CONFIGS = {
  'pre-commit': (...lines) =>
    localHooks(lines.map((line, n) => shell(`hook${n}`, line, { files: 'txt$' }))),
  'lint-staged': (...lines) => ({
    '.lintstagedrc.json': JSON.stringify({ '*.txt': lines.map((line) => `sh -c '${line}' --`) }),
  }),
  lefthook: (...lines) => ({
    'lefthook.yml': JSON.stringify({
      'pre-commit': {
        piped: true,
        jobs: lines.map((line) => ({
          run: `sh -c '${line}' -- {staged_files}`,
          glob: '*.txt',
          stage_fixed: true,
        })),
      },
    }),
  }),
};
