import type { RepoContext } from '../git/repository.js';
import type { Inputs } from '../system/inputs.js';
import type { Warn } from './document/check.js';
import type { Config } from './model.js';

/** A row of the table in formats.ts. It is loaded on every run, so it imports nothing heavy. */
export interface Format {
  name: string;
  /** Its files or folders, relative to the root, the one that wins first. */
  files: readonly string[];
  /** For a file that has other uses, such as package.json: whether this one is a config. */
  claims?(file: string, inputs: Inputs): boolean | Promise<boolean>;
  /** A variable that names its config, from the root, in place of `files`. */
  namedBy?: string;
  /** Variables that, when on, let a repository with no config at all through. */
  excusedBy?: readonly string[];
  /** Base names of its configs in subfolders. Those that git tracks are given to the reader. */
  nested?: readonly string[];
  /** The environment variables that its reader reads. Those that only `plan` reads are left out. */
  variables?: readonly string[];
  reader(): Promise<{ read(request: ReadRequest): Promise<Reading> }>;
}

/** A config that is present. The path is absolute. */
export interface Candidate {
  file: string;
  format: Format;
}

export interface ReadRequest {
  /** Only for reading: `plan` is given the context of its own run. */
  context: RepoContext;
  /** Absolute. */
  file: string;
  /** The same for messages: relative to the root, if it is inside. */
  name: string;
  /** Relative to the root. Empty when the user named the config. */
  nested: readonly string[];
  /** The user named the config. */
  chosen?: boolean;
  /** Say that another format's config is put to use, so that it is not listed as ignored. */
  use?(file: string): void;
  /** Every file read is recorded here, and the reading is kept until one of them changes. */
  inputs: Inputs;
  /** The same for a variable that the config itself reads. */
  watchVariable?(name: string): void;
  warn: Warn;
  /** The file is only being validated: use no network. */
  offline: boolean;
}

export type Reading = Pick<Config, 'events' | 'dormant' | 'ids' | 'settings' | 'plan' | 'tests'>;
