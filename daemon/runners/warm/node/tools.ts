import { resetCspell, resetPrettier } from './child/resets.js';
import type { NodeTool } from './tool.js';

export type { NodeTool };

const SCRIPT = 'export function add(a, b) {\n  // Sum\n  return [a, b].map((n) => n + 1);\n}\n';
const MARKDOWN = '# Title\n\nSome *text*.\n\n- An item\n';

export const NODE_TOOLS: Readonly<Record<string, NodeTool>> = {
  eslint: {
    package: 'eslint',
    versions: '>=8.0.0 <11.0.0',
    own: /^(?:eslint|@eslint\/eslintrc|@humanfs\/.*|@nodelib\/.*|file-entry-cache|flat-cache|find-up|locate-path|path-exists|rimraf)$/,
    callsRules: /\/node_modules\/eslint\/lib\/linter\//,
    warmUp: { args: ['--stdin', '--stdin-filename', 'warm-up.js'], sample: SCRIPT },
    configFlags: ['--config', '-c'],
  },
  prettier: {
    package: 'prettier',
    versions: '>=2.0.0 <4.0.0',
    own: /^prettier$/,
    reset: resetPrettier,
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
  markdownlint: {
    package: 'markdownlint-cli',
    versions: '>=0.33.0 <0.51.0',
    own: /^(?:markdownlint-cli|markdownlint|commander|run-con|tinyglobby|fdir|glob|path-scurry)$/,
    reloaded: /\/commander\/(?:index\.js|esm\.mjs)$/,
    warmUp: { args: ['--stdin'], sample: MARKDOWN },
    configFlags: ['--config', '-c'],
  },
  'markdownlint-cli2': {
    package: 'markdownlint-cli2',
    versions: '>=0.17.0 <0.25.0',
    own: /^(?:markdownlint(?:-cli2(?:-formatter-default)?)?|globby|fast-glob|@nodelib\/.*|path-type)$/,
    // Without the flag, a config could name more files and have them fixed.
    warmUp: { args: ['--no-globs', '-'], sample: MARKDOWN },
    configFlags: ['--config'],
  },
  cspell: {
    package: 'cspell',
    versions: '>=8.19.0 <11.0.0',
    own: /^(?:cspell(?:-(?:lib|io|config-lib|gitignore|glob))?|commander|tinyglobby|fdir|file-entry-cache|flat-cache)$/,
    reloaded: /\/commander\/(?:index\.js|esm\.mjs)$|\/cspell\/dist\/esm\//,
    reset: resetCspell,
    warmUp: { args: ['--no-cache', 'stdin://warm-up.md'], sample: MARKDOWN },
    configFlags: ['--config', '-c'],
  },
  commitlint: {
    package: '@commitlint/cli',
    aliases: ['commitlint'],
    versions: '>=19.0.0 <22.0.0',
    own: /^(?:commitlint|@commitlint\/.*|yargs|yargs-parser|find-up|locate-path|escalade|tinyexec|execa|git-raw-commits|@simple-libs\/.*|global-directory)$/,
    reloaded: /\/@commitlint\/cli\/(?:lib\/)?cli\.js$/,
    exitsIn: /\/@commitlint\/cli\/lib\/cli\.js$/,
    warmUp: { args: [], sample: 'feat: add a thing\n' },
    configFlags: ['--config', '-g'],
  },
};
