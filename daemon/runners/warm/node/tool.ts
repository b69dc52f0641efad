/** A Node tool whose command line can be run again and again in one process. */
export interface NodeTool {
  package: string;
  /** Other packages whose command of the same name only starts this one's. */
  aliases?: readonly string[];
  /** The range of versions known to hold to what this row says. */
  versions: string;
  /**
   * The packages it is made of that keep nothing of a file from one run to the next. What they
   * read need not be watched, which is why a linted file can change without a restart.
   */
  own: RegExp;
  /** Modules besides its script that do the work, or hold a run's state, as they load. */
  reloaded?: RegExp;
  /** Its modules that call a plugin's rules, which is when a plugin reads source files. */
  callsRules?: RegExp;
  /** The module that ends a failed run by `process.exit`, with nothing else left to do. */
  exitsIn?: RegExp;
  /** Empties its caches before a run. It is given the folder of the tool's package. */
  reset?: (folder: string, env: NodeJS.ProcessEnv) => Promise<void>;
  /** Output that it prints only once in a process. */
  printsOnce?: RegExp;
  /** A variable that switches it to another implementation. */
  switchedBy?: string;
  /** Arguments and standard input that make it load its config and parsers. */
  warmUp: { args: readonly string[]; sample: string };
  /** Flags that a warm-up takes over from the real command, with their values. */
  configFlags: readonly string[];
}
