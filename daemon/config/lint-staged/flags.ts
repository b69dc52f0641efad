import path from 'node:path';
import { parseArgs } from 'node:util';

/** How lint-staged was asked to run. Paths are absolute. */
export interface Options {
  cwd: string;
  /** `--cwd` was given: commands run there whichever config they come from. */
  fixedCwd: boolean;
  config?: string;
  /** How many globs may be worked on at once. */
  concurrent: number;
  relative: boolean;
  allowEmpty: boolean;
  continueOnError: boolean;
  failOnChanges: boolean;
  hideUnstaged: boolean;
  /** Fixes are staged even if a command fails. */
  keepFixes: boolean;
  quiet: boolean;
  verbose: boolean;
  /** The package managers through which it was started, the outermost first. */
  launches: readonly Launch[];
}

export interface Launch {
  manager: string;
  /** The script or program that it was asked for, in the folder `cwd`. */
  name: string;
  cwd: string;
  /** The script's text. Absent for a program. */
  script?: string;
}

const SWITCH = { type: 'boolean', default: false } as const;

const FLAGS = {
  'allow-empty': SWITCH,
  concurrent: { type: 'string', short: 'p', default: 'true' },
  config: { type: 'string', short: 'c' },
  'continue-on-error': SWITCH,
  cwd: { type: 'string' },
  'fail-on-changes': SWITCH,
  'hide-unstaged': SWITCH,
  'no-revert': SWITCH,
  'no-stash': SWITCH,
  quiet: { ...SWITCH, short: 'q' },
  relative: { ...SWITCH, short: 'r' },
  verbose: { ...SWITCH, short: 'v' },
} as const;

/** Undefined if an argument asks for something that only lint-staged itself can do. */
export function parseFlags(args: readonly string[], cwd: string): Options | undefined {
  let values;
  try {
    // File names, which lefthook and npm scripts often pass on, mean nothing to it.
    ({ values } = parseArgs({ args: [...args], options: FLAGS, allowPositionals: true }));
  } catch {
    return undefined;
  }
  if (values.config === '-' || !/^(true|false|[1-9]\d*)$/.test(values.concurrent)) return undefined;
  return {
    ...defaultOptions(path.resolve(cwd, values.cwd ?? '')),
    fixedCwd: Boolean(values.cwd),
    config: values.config && path.resolve(cwd, values.config),
    concurrent: values.concurrent === 'true' ? Infinity : Number(values.concurrent) || 1,
    relative: values.relative,
    allowEmpty: values['allow-empty'],
    continueOnError: values['continue-on-error'],
    failOnChanges: values['fail-on-changes'],
    hideUnstaged: values['hide-unstaged'],
    keepFixes: values['no-stash'] || values['no-revert'] || values['fail-on-changes'],
    quiet: values.quiet,
    verbose: values.verbose,
  };
}

export function defaultOptions(cwd: string): Options {
  return {
    cwd,
    fixedCwd: false,
    concurrent: Infinity,
    relative: false,
    allowEmpty: false,
    continueOnError: false,
    failOnChanges: false,
    hideUnstaged: false,
    keepFixes: false,
    quiet: false,
    verbose: false,
    launches: [],
  };
}
