/** A Node tool whose command line can be run again and again in one process. */
export interface NodeTool {
  package: string;
  /** The range of versions known to hold to what this row says. */
  versions: string;
  /**
   * The packages it is made of that keep nothing of a file from one run to the next. What they
   * read need not be watched, which is why a linted file can change without a restart.
   */
  own: RegExp;
  /** Modules besides its script that do the work, or hold a run's state, as they load. */
  reloaded?: RegExp;
  /** An export of its package that empties its caches. */
  reset?: string;
  /** Output that it prints only once in a process. */
  printsOnce?: RegExp;
  /** A variable that switches it to another implementation. */
  switchedBy?: string;
  /** Arguments and standard input that make it load its config and parsers. */
  warmUp: { args: readonly string[]; sample: string };
  /** Flags that a warm-up takes over from the real command, with their values. */
  configFlags: readonly string[];
}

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
  markdownlint: {
    package: 'markdownlint-cli',
    versions: '>=0.33.0 <0.51.0',
    own: /^(?:markdownlint-cli|markdownlint|commander|run-con|tinyglobby|fdir|glob|path-scurry)$/,
    reloaded: /\/commander\/(?:index\.js|esm\.mjs)$/,
    warmUp: { args: ['--stdin'], sample: '# Title\n\nSome *text*.\n\n- An item\n' },
    configFlags: ['--config', '-c'],
  },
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
