import { TEXT_TOOLS } from './text-tools.js';
import type { NodeTool } from './tool.js';

export type { NodeTool };

const SCRIPT = 'export function add(a, b) {\n  // Sum\n  return [a, b].map((n) => n + 1);\n}\n';

export const NODE_TOOLS: Readonly<Record<string, NodeTool>> = {
  eslint: {
    package: 'eslint',
    versions: '>=8.0.0 <11.0.0',
    own: /^(?:eslint|@eslint\/eslintrc|@humanfs\/.*|@nodelib\/.*|file-entry-cache|flat-cache|find-up|locate-path|path-exists|rimraf)$/,
    warmUp: { args: ['--stdin', '--stdin-filename', 'warm-up.js'], sample: SCRIPT },
    configFlags: ['--config', '-c'],
  },
  prettier: {
    package: 'prettier',
    versions: '>=2.0.0 <4.0.0',
    own: /^prettier$/,
    reset: 'clearConfigCache',
    printsOnce: /\bwarn\b.*is deprecated|warn\S+\] .*is deprecated/,
    switchedBy: 'PRETTIER_EXPERIMENTAL_CLI',
    warmUp: { args: ['--stdin-filepath', 'warm-up.js'], sample: SCRIPT },
    configFlags: ['--config', '--plugin'],
  },
  stylelint: {
    package: 'stylelint',
    versions: '>=16.0.0 <18.0.0',
    own: /^(?:stylelint|globby|dir-glob|path-type|fast-glob|@nodelib\/.*|file-entry-cache|flat-cache|write-file-atomic|global-prefix|global-modules|which|isexe)$/,
    warmUp: { args: ['--stdin-filename', 'warm-up.css'], sample: 'a {\n  color: #fff;\n}\n' },
    configFlags: ['--config', '-c'],
  },
  ...TEXT_TOOLS,
  commitlint: {
    package: '@commitlint/cli',
    versions: '>=19.0.0 <22.0.0',
    own: /^(?:@commitlint\/.*|yargs|yargs-parser|find-up|locate-path|escalade|tinyexec|execa|git-raw-commits|@simple-libs\/.*|global-directory)$/,
    reloaded: /\/@commitlint\/cli\/lib\/cli\.js$/,
    // A message that broke a rule would make it exit.
    warmUp: { args: ['--print-config', 'json'], sample: '' },
    configFlags: ['--config', '-g'],
  },
};
