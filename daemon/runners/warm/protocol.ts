// What the daemon and a warm process say to each other. The daemon writes lines of JSON to
// descriptor 3: one setup, then requests. The process answers on its output, each event a line
// behind the marker, so that no event can overtake what the tool printed before it.

import type { Environment } from '../../system/context.js';

export interface Setup {
  marker: string;
  /** The tool's name in its language's table. */
  tool: string;
  /** The script as a cold run would name it. */
  script: string;
  /** Files that decide which interpreter runs it. */
  watch?: readonly string[];
  python?: PythonSetup;
}

export interface PythonSetup {
  /** The interpreter and its flags. */
  interpreter: readonly string[];
  /** What the script imports. With `asModule` it is run as by `python -m`, and `script` is Python. */
  module: string;
  asModule: boolean;
  /** It is in the table of known tools, from which `preload` and `plugins` come. */
  isKnown: boolean;
  preload: readonly string[];
  plugins: readonly string[];
  /** It is Poetry, and is meant to hand over to another program. */
  isManager: boolean;
}

export interface Request {
  args: readonly string[];
  env: Environment;
  /** Standard input, in base64. */
  input?: string;
  /** The tool should find a terminal on its output. */
  terminal?: boolean;
  /** Send standard output as events, apart from the rest. */
  separate?: boolean;
  /** For Python: import the tool and do not run it. */
  loadOnly?: boolean;
}

export type WarmToolEvent =
  /** Something it depends on has changed. It exits without having begun. */
  | { type: 'stale' }
  /** It has read a variable that has another value in this request. It stays, for other callers. */
  | { type: 'unsuitable' }
  | { type: 'started' }
  | { type: 'stdout'; base64: string }
  /** From here on the run cannot be repeated. */
  | { type: 'wrote' }
  /**
   * A later run in this process might differ from a cold one, until one of `files` changes.
   * With `abandoned` this run might too, and it exits before changing anything.
   */
  | { type: 'not-reusable'; reason: string; files: string[]; abandoned?: boolean }
  | {
      type: 'done';
      exitCode: number;
      memoryBytes: number;
      value?: unknown;
      /** The SHA-256 of what the run left in each file that it wrote, if all of that is known. */
      written?: Record<string, string> | null;
      /** The same for what those files held before it first wrote them. */
      replaced?: Record<string, string> | null;
    };
