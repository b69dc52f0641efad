// Every built-in hook; its body is hooks/<id>.ts. Those with `since` take their manifest entries
// and messages from pre-commit-hooks (https://github.com/pre-commit/pre-commit-hooks), under the
// MIT licence: Copyright (c) 2014 pre-commit dev team: Anthony Sottile, Ken Struys.

import type { Arguments, Option } from './arguments.js';
import type { Release } from './releases.js';

export interface ManifestFields {
  name: string;
  description?: string;
  entry?: string;
  language?: string;
  files?: string;
  types?: string[];
  stages?: string[];
  always_run?: boolean;
  pass_filenames?: boolean;
}

export interface Builtin {
  manifest: ManifestFields;
  options?: readonly Option[];
  /**
   * What arguments other than options are. By default, further files. `entry` is for a hook
   * language: the first argument is the hook's whole `entry`, however it looks.
   */
  operands?: 'patterns' | 'entry';
  /** Whether it fixes files when given these arguments. Left out, it never does. */
  writes?: (args: Arguments) => boolean;
  /**
   * It judges each file by its content alone, and says nothing of one that passes. So its files can
   * be shared out among threads.
   */
  perFile?: boolean;
  /** It looks at nothing but its files' names and bytes: no other file, no mode, and not at git. */
  bytesOnly?: boolean;
  /** The oldest release of pre-commit-hooks whose hook of this id behaves the same. */
  since?: Release;
  /** How the manifest entry differed before a release, newest first. */
  before?: Partial<Record<Release, Partial<ManifestFields>>>;
  /** `repo: builtin` does not offer it. */
  unlisted?: boolean;
}

const FILE_STAGES = ['pre-commit', 'pre-push', 'manual'];
const CHECK: Option = { names: ['--check'], extension: true };
const IGNORE_CASE: Option = { names: ['-i', '--ignore-case'] };
const MULTILINE: Option = { names: ['-m', '--multiline'] };
const unlessChecking = (args: Arguments): boolean => !args.has('--check');

const ROWS: Record<string, Builtin> = {
  'check-added-large-files': {
    manifest: {
      name: 'check for added large files',
      description: 'prevents giant files from being committed.',
      stages: FILE_STAGES,
    },
    options: [{ names: ['--enforce-all'] }, { names: ['--maxkb'], value: 'integer' }],
    since: 'v4.1.0',
    before: { 'v4.3.0': { stages: undefined } },
  },
  'check-byte-order-marker': {
    manifest: {
      name: 'check-byte-order-marker (removed)',
      description: '(removed) use fix-byte-order-marker instead.',
      entry:
        'pre-commit-hooks-removed check-byte-order-marker fix-byte-order-marker https://github.com/pre-commit/pre-commit-hooks',
      types: ['text'],
    },
    unlisted: true,
    since: 'v6.0.0',
    bytesOnly: true,
  },
  'check-case-conflict': {
    manifest: {
      name: 'check for case conflicts',
      description: 'checks for files that would conflict in case-insensitive filesystems.',
    },
    since: 'v4.0.0',
    before: { 'v4.1.0': { name: 'Check for case conflicts' } },
  },
  'check-commit-trailers': {
    manifest: {
      name: 'check commit trailers',
      description: 'requires or denies trailers in commit messages.',
      stages: ['commit-msg', 'pre-push'],
      always_run: true,
    },
    options: [
      { names: ['--require'], value: 'text' },
      { names: ['--deny'], value: 'text' },
    ],
  },
  'check-conventional-commit': {
    manifest: { name: 'check that the message is a conventional commit' },
    options: [{ names: ['--allowed-types'], value: 'text' }],
    operands: 'entry',
    unlisted: true,
  },
  'check-executables-have-shebangs': {
    manifest: {
      name: 'check that executables have shebangs',
      description: 'ensures that (non-binary) executables have a shebang.',
      types: ['text', 'executable'],
      stages: FILE_STAGES,
    },
    since: 'v4.3.0',
  },
  'check-illegal-windows-names': {
    manifest: {
      name: 'check illegal windows names',
      entry: 'Illegal Windows filenames detected',
      language: 'fail',
      files:
        '(?i)((^|/)(CON|PRN|AUX|NUL|COM[\\d¹²³]|LPT[\\d¹²³])(\\.|/|$)|[<>:\\"\\\\|?*\\x00-\\x1F]|/[^/]*[\\.\\s]/|[^/]*[\\.\\s]$)',
    },
    since: 'v5.0.0',
    bytesOnly: true,
  },
  'check-json': {
    manifest: {
      name: 'check json',
      description: 'checks json files for parseable syntax.',
      types: ['json'],
    },
    perFile: true,
    since: 'v4.0.0',
    before: { 'v4.1.0': { name: 'Check JSON' } },
    bytesOnly: true,
  },
  'check-json5': {
    manifest: {
      name: 'check json5',
      description: 'checks json5 files for parseable syntax.',
      types: ['json5'],
    },
    bytesOnly: true,
  },
  'check-jsonc': {
    manifest: {
      name: 'check jsonc',
      description: 'checks jsonc files for parseable syntax.',
      types: ['jsonc'],
    },
    options: [{ names: ['--allow-trailing-commas'] }],
    bytesOnly: true,
  },
  'check-merge-conflict': {
    manifest: {
      name: 'check for merge conflicts',
      description: 'checks for files that contain merge conflict strings.',
      types: ['text'],
    },
    options: [{ names: ['--assume-in-merge'] }],
    since: 'v4.2.0',
  },
  'check-shebang-scripts-are-executable': {
    manifest: {
      name: 'check that scripts with shebangs are executable',
      description: 'ensures that (non-binary) files with a shebang are executable.',
      types: ['text'],
      stages: FILE_STAGES,
    },
    since: 'v4.0.0',
    before: { 'v4.1.0': { name: 'Check that scripts with shebangs are executable' } },
  },
  'check-signed-commit': {
    manifest: {
      name: 'check for commit signatures',
      description: 'verifies the signature of each commit being pushed.',
      stages: ['pre-push', 'manual'],
      always_run: true,
      pass_filenames: false,
    },
  },
  'check-symlinks': {
    manifest: {
      name: 'check for broken symlinks',
      description: 'checks for symlinks which do not point to anything.',
      types: ['symlink'],
    },
    since: 'v3.2.0',
    before: { 'v4.1.0': { name: 'Check for broken symlinks' } },
  },
  'check-toml': {
    manifest: {
      name: 'check toml',
      description: 'checks toml files for parseable syntax.',
      types: ['toml'],
    },
    perFile: true,
    since: 'v4.3.0',
    bytesOnly: true,
  },
  'check-vcs-permalinks': {
    manifest: {
      name: 'check vcs permalinks',
      description: 'ensures that links to vcs websites are permalinks.',
      types: ['text'],
    },
    options: [{ names: ['--additional-github-domain'], value: 'text' }],
    since: 'v4.0.0',
    before: { 'v4.1.0': { name: 'Check vcs permalinks' } },
    bytesOnly: true,
  },
  'check-xml': {
    manifest: {
      name: 'check xml',
      description: 'checks xml files for parseable syntax.',
      types: ['xml'],
    },
    perFile: true,
    since: 'v3.2.0',
    before: { 'v4.1.0': { name: 'Check Xml' } },
    bytesOnly: true,
  },
  'check-yaml': {
    manifest: {
      name: 'check yaml',
      description: 'checks yaml files for parseable syntax.',
      types: ['yaml'],
    },
    options: [
      { names: ['-m', '--multi', '--allow-multiple-documents'] },
      { names: ['--unsafe'], group: 'tags' },
      { names: ['--disallow-unknown-tags'], group: 'tags', extension: true },
    ],
    perFile: true,
    since: 'v3.2.0',
    before: { 'v4.1.0': { name: 'Check Yaml' } },
    bytesOnly: true,
  },
  'deny-filename-pattern': {
    manifest: {
      name: 'deny filename patterns',
      description: 'refuses files whose name matches a pattern.',
    },
    options: [IGNORE_CASE],
    operands: 'patterns',
    bytesOnly: true,
  },
  'deny-pattern': {
    manifest: {
      name: 'deny patterns',
      description: 'refuses files whose text matches a pattern.',
      types: ['text'],
    },
    options: [IGNORE_CASE, MULTILINE],
    operands: 'patterns',
    bytesOnly: true,
  },
  'destroyed-symlinks': {
    manifest: {
      name: 'detect destroyed symlinks',
      description:
        'detects symlinks which are changed to regular files with a content of a path which that symlink was pointing to.',
      types: ['file'],
      stages: FILE_STAGES,
    },
    since: 'v3.4.0',
    before: { 'v5.0.0': { stages: undefined }, 'v4.1.0': { name: 'Detect Destroyed Symlinks' } },
  },
  'detect-aws-credentials': {
    manifest: {
      name: 'detect aws credentials',
      description: 'detects *your* aws credentials from the aws cli credentials file.',
      types: ['text'],
    },
    options: [
      { names: ['--credentials-file'], value: 'text' },
      { names: ['--allow-missing-credentials'] },
    ],
    since: 'v3.2.0',
    before: { 'v4.1.0': { name: 'Detect AWS Credentials' } },
  },
  'detect-private-key': {
    manifest: {
      name: 'detect private key',
      description: 'detects the presence of private keys.',
      types: ['text'],
    },
    perFile: true,
    since: 'v4.1.0',
    bytesOnly: true,
  },
  'end-of-file-fixer': {
    manifest: {
      name: 'fix end of files',
      description: 'ensures that a file is either empty, or ends with one newline.',
      types: ['text'],
      stages: FILE_STAGES,
    },
    options: [CHECK],
    writes: unlessChecking,
    perFile: true,
    since: 'v3.2.0',
    before: { 'v4.1.0': { name: 'Fix End of Files' } },
    bytesOnly: true,
  },
  fail: { manifest: { name: 'fail' }, operands: 'entry', unlisted: true, bytesOnly: true },
  'file-contents-sorter': {
    manifest: {
      name: 'file contents sorter',
      description:
        'sorts the lines in specified files (defaults to alphabetical). you must provide list of target files as input in your .pre-commit-config.yaml file.',
      files: '^$',
    },
    options: [
      { names: ['--ignore-case'], group: 'order' },
      { names: ['--unique'], group: 'order' },
      CHECK,
    ],
    writes: unlessChecking,
    since: 'v4.5.0',
    bytesOnly: true,
  },
  'fix-byte-order-marker': {
    manifest: {
      name: 'fix utf-8 byte order marker',
      description: 'removes utf-8 byte order marker.',
      types: ['text'],
    },
    options: [CHECK],
    writes: unlessChecking,
    since: 'v3.3.0',
    before: { 'v4.1.0': { name: 'fix UTF-8 byte order marker' } },
    bytesOnly: true,
  },
  'fix-encoding-pragma': {
    manifest: {
      name: 'fix python encoding pragma (removed)',
      description: '(removed) use pyupgrade instead.',
      entry:
        'pre-commit-hooks-removed fix-encoding-pragma pyupgrade https://github.com/asottile/pyupgrade',
      types: ['python'],
    },
    unlisted: true,
    since: 'v6.0.0',
  },
  'flag-files': {
    manifest: { name: 'fail on files that break a rule' },
    options: [{ names: ['--maxkb'], value: 'integer' }, { names: ['--assume-in-merge'] }],
    operands: 'entry',
    unlisted: true,
  },
  'forbid-new-submodules': {
    manifest: {
      name: 'forbid new submodules',
      description: 'prevents addition of new git submodules.',
      types: ['directory'],
    },
    since: 'v4.1.0',
  },
  'forbid-submodules': {
    manifest: {
      name: 'forbid submodules',
      description: 'forbids any submodules in the repository',
      language: 'fail',
      entry: 'submodules are not allowed in this repository:',
      types: ['directory'],
    },
    since: 'v4.4.0',
  },
  'mixed-line-ending': {
    manifest: {
      name: 'mixed line ending',
      description: 'replaces or checks mixed line ending.',
      types: ['text'],
    },
    options: [{ names: ['-f', '--fix'], value: ['auto', 'no', 'cr', 'crlf', 'lf'] }],
    writes: (args) => args.last('--fix') !== 'no',
    perFile: true,
    since: 'v3.2.0',
    before: { 'v4.1.0': { name: 'Mixed line ending' } },
    bytesOnly: true,
  },
  'name-tests-test': {
    manifest: {
      name: 'python tests naming',
      description: 'verifies that test files are named correctly.',
      files: '(^|/)tests/.+\\.py$',
    },
    options: [
      { names: ['--pytest'], group: 'style' },
      { names: ['--pytest-test-first'], group: 'style' },
      { names: ['--django', '--unittest'], group: 'style' },
    ],
    since: 'v4.3.0',
    bytesOnly: true,
  },
  'no-commit-to-branch': {
    manifest: { name: "don't commit to branch", pass_filenames: false, always_run: true },
    options: [
      { names: ['-b', '--branch'], value: 'text' },
      { names: ['-p', '--pattern'], value: 'text' },
    ],
    since: 'v4.0.0',
    before: { 'v4.1.0': { name: "Don't commit to branch" } },
  },
  'normalize-indentation': {
    manifest: {
      name: 'normalize indentation',
      description: 'indents with spaces alone, or with tabs.',
      types: ['text'],
      stages: FILE_STAGES,
    },
    options: [
      { names: ['--indent'], value: ['spaces', 'tabs'] },
      { names: ['--tab-size'], value: 'integer' },
      CHECK,
    ],
    writes: unlessChecking,
    bytesOnly: true,
  },
  'pretty-format-json': {
    manifest: {
      name: 'pretty format json',
      description: 'sets a standard for formatting json files.',
      types: ['json'],
    },
    options: [
      { names: ['--autofix'] },
      { names: ['--indent'], value: 'text' },
      { names: ['--no-ensure-ascii'] },
      { names: ['--no-sort-keys'] },
      { names: ['--top-keys'], value: 'text' },
    ],
    writes: (args) => args.has('--autofix'),
    since: 'v5.0.0',
    bytesOnly: true,
  },
  pygrep: {
    manifest: { name: 'pygrep' },
    options: [IGNORE_CASE, { names: ['--multiline'] }, { names: ['--negate'] }],
    operands: 'entry',
    unlisted: true,
    bytesOnly: true,
  },
  'replace-pattern': {
    manifest: {
      name: 'replace patterns',
      description: 'replaces text that matches a pattern.',
      types: ['text'],
      stages: FILE_STAGES,
    },
    options: [IGNORE_CASE, MULTILINE, CHECK],
    operands: 'patterns',
    writes: unlessChecking,
    bytesOnly: true,
  },
  'require-filename-pattern': {
    manifest: {
      name: 'require filename patterns',
      description: 'refuses files whose name matches no pattern.',
    },
    options: [IGNORE_CASE],
    operands: 'patterns',
    bytesOnly: true,
  },
  'require-pattern': {
    manifest: {
      name: 'require patterns',
      description: 'refuses files whose text matches no pattern.',
      types: ['text'],
    },
    options: [IGNORE_CASE, MULTILINE],
    operands: 'patterns',
    bytesOnly: true,
  },
  'requirements-txt-fixer': {
    manifest: {
      name: 'fix requirements.txt',
      description: 'sorts entries in requirements.txt.',
      files: '(requirements|constraints).*\\.txt$',
    },
    options: [CHECK],
    writes: unlessChecking,
    since: 'v5.0.0',
    bytesOnly: true,
  },
  'sort-simple-yaml': {
    manifest: {
      name: 'sort simple yaml files',
      description:
        'sorts simple yaml files which consist only of top-level keys, preserving comments and blocks.',
      files: '^$',
    },
    writes: () => true,
    since: 'v3.2.0',
    before: { 'v4.1.0': { name: 'Sort simple YAML files' } },
    bytesOnly: true,
  },
  'tidy-text': {
    manifest: { name: 'list, show or fix files that break a rule' },
    options: [{ names: ['-f', '--fix'] }, { names: ['-d', '--diff'] }, CHECK],
    operands: 'entry',
    writes: (args) => args.has('--fix') && !args.has('--check') && !args.has('--diff'),
    unlisted: true,
    bytesOnly: true,
  },
  'trailing-whitespace': {
    manifest: {
      name: 'trim trailing whitespace',
      description: 'trims trailing whitespace.',
      entry: 'trailing-whitespace-fixer',
      types: ['text'],
      stages: FILE_STAGES,
    },
    options: [
      { names: ['--markdown-linebreak-ext'], value: 'text' },
      { names: ['--no-markdown-linebreak-ext'] },
      { names: ['--chars'], value: 'text' },
      CHECK,
    ],
    writes: unlessChecking,
    perFile: true,
    since: 'v3.2.0',
    before: { 'v4.1.0': { name: 'Trim Trailing Whitespace' } },
    bytesOnly: true,
  },
};

export const BUILTINS: ReadonlyMap<string, Builtin> = new Map(Object.entries(ROWS));
