import type * as TypeScript from 'typescript';
import { Bindings } from './bindings.js';
import { CheckedFiles } from './checked-files.js';
import type { Internals, SourceFile } from './internals.js';
import { SourceFiles } from './source-files.js';

/** One pass over a command line. */
export interface Pass {
  args: readonly string[];
  /** The methods of `ts.sys` to replace. */
  system: Partial<TypeScript.System>;
  /** Leave out the files that are known to have no errors. This can throw `NeedsFullCheck`. */
  skipsFiles: boolean;
  /** Act as if there were no .tsbuildinfo, so that every file is checked and remembered. */
  isWarmUp: boolean;
}

/** The command has to run as a plain process. The message says why. */
export class Unsupported extends Error {
  readonly files: string[];

  constructor(reason: string, files: string[] = []) {
    super(reason);
    this.files = files;
  }
}

// They report times and memory, or keep a file open.
const MEASURING_OPTIONS = ['diagnostics', 'extendedDiagnostics', 'generateTrace'];

/** A loaded compiler. It runs tsc's own command line, over the source files of earlier runs. */
export class Compiler {
  readonly #ts: Internals;
  readonly #makeCreateProgram: () => Internals['createProgram'];
  readonly #sourceFiles: SourceFiles;
  readonly #bindings: Bindings;
  readonly #checkedFiles: CheckedFiles;
  /** The text that each file was parsed from. vue-tsc overwrites `text` to show its errors. */
  readonly #texts = new WeakMap<SourceFile, string>();

  /** vue-tsc's `createProgram` remembers the files that it has seen, so each pass makes its own. */
  constructor(ts: Internals, makeCreateProgram?: () => Internals['createProgram']) {
    const { createProgram } = ts;
    this.#ts = ts;
    this.#makeCreateProgram = makeCreateProgram ?? (() => createProgram);
    this.#sourceFiles = new SourceFiles(ts);
    this.#bindings = new Bindings(ts);
    this.#checkedFiles = new CheckedFiles(ts, this.#bindings);
  }

  get system(): TypeScript.System {
    return this.#ts.sys;
  }

  /** Returns the exit code. */
  run({ args, system, skipsFiles, isWarmUp }: Pass): number {
    const ts = this.#ts;
    const { createProgram, readBuilderProgram } = ts;
    const original = { ...ts.sys };
    const handedOut = new Map<string, SourceFile[]>();
    let exitCode = 0;
    Object.assign(ts.sys, system, { args, exit: (code = 0) => (exitCode = code) });
    if (isWarmUp) ts.readBuilderProgram = () => undefined;
    ts.createProgram = this.#createProgramFor(handedOut);
    this.#checkedFiles.begin({ skipsFiles, isWarmUp });
    try {
      ts.executeCommandLine(ts.sys, () => {}, [...args]);
      this.#checkedFiles.finish(exitCode);
      return exitCode;
    } finally {
      Object.assign(ts.sys, original);
      Object.assign(ts, { createProgram, readBuilderProgram });
      this.#checkedFiles.end();
      this.#bindings.reset();
      for (const file of [...handedOut.values()].flat()) file.text = this.#texts.get(file) ?? '';
    }
  }

  #createProgramFor(handedOut: Map<string, SourceFile[]>): Internals['createProgram'] {
    const ts = this.#ts;
    const createProgram = this.#makeCreateProgram();
    return (request, ...rest) => {
      const { createSourceFile } = ts;
      refuseMeasuring(request.options);
      ts.createSourceFile = (...args) => {
        const [fileName, text, parseOptions, setParentNodes, scriptKind] = args;
        // Only the program asks in this way. vue-tsc also parses scripts for its own use.
        if (typeof parseOptions !== 'object' || !parseOptions.setExternalModuleIndicator) {
          return createSourceFile(...args);
        }
        // A cold run gets a new file each time it asks, as it does for each project of a build.
        const earlier = handedOut.get(fileName) ?? [];
        const file = this.#sourceFiles.get({
          ...{ fileName, text, parseOptions, setParentNodes, scriptKind },
          compilerOptions: request.options,
          variant: earlier.length,
        }) as SourceFile;
        handedOut.set(fileName, [...earlier, file]);
        this.#texts.set(file, text);
        return file;
      };
      try {
        const program = createProgram(request, ...rest);
        this.#checkedFiles.watch(program, (file) => {
          // For a Vue file this is its own text, and then the code that was generated from it.
          const parsed = handedOut.get(file.fileName)?.map((each) => this.#texts.get(each) ?? '');
          return parsed && !file.redirectInfo ? [...new Set(parsed)] : [file.text];
        });
        return program;
      } finally {
        ts.createSourceFile = createSourceFile;
      }
    };
  }
}

function refuseMeasuring(options: TypeScript.CompilerOptions): void {
  const name = MEASURING_OPTIONS.find((option) => options[option]);
  if (!name) return;
  const config = typeof options.configFilePath === 'string' ? [options.configFilePath] : [];
  throw new Unsupported(
    `the option "${name}" measures a whole run; turn it off in tsconfig`,
    config,
  );
}
