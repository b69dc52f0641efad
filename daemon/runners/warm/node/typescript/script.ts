import Module, { createRequire } from 'node:module';
import type { Inputs } from '../../../../system/inputs.js';
import { Compiler } from './compiler.js';
import { VARIABLES, type Internals } from './internals.js';

type Compile = (this: { exports: unknown }, text: string, file: string, ...rest: unknown[]) => void;

interface Exported {
  internals: Internals;
  makeCreateProgram?: () => Internals['createProgram'];
}

const LAST_STATEMENT = '\nexecuteCommandLine(sys, noop, sys.args);';

// vue-tsc edits the compiler's text before it loads it, and puts its own function in this place.
const VUE_CREATE_PROGRAM = /^var createProgram = (require\(.+\));$/m;

// These parse Vue files, are slow to load, and keep nothing from one call to the next.
const KEPT_MODULES =
  /\/node_modules\/(?:@babel\/[^/]+|@vue\/(?:compiler-[^/]+|shared)|entities|source-map-js)\/(?!.*node_modules\/)/;

/**
 * The script of tsc or vue-tsc. Each run loads it and its modules afresh, up to the point where
 * they would load the compiler. There the compiler of the last run takes over, if its text is equal.
 */
export class Script {
  readonly #path: string;
  readonly #inputs: Inputs;
  #loaded: { text: string; file: string; compiler: Compiler }[] = [];

  /** Each module that is loaded is recorded in `inputs`, since Node remembers where it found it. */
  constructor(path: string, inputs: Inputs) {
    this.#path = path;
    this.#inputs = inputs;
    // The cache is by file name, so the edited text would displace the entry that cold runs use.
    Reflect.set(Module, 'enableCompileCache', undefined);
  }

  /** `work` takes the place of the compiler's last statement, which reads the command line. */
  run(work: (compiler: Compiler) => void): void {
    const modules = Module.prototype as unknown as { _compile: Compile };
    const compile = modules._compile;
    const require = createRequire(this.#path);
    const compilerFor = this.#compilerFor.bind(this);
    const inputs = this.#inputs;
    modules._compile = function (text, file, ...rest) {
      if (file.includes('/node_modules/')) inputs.watch(file);
      if (text.lastIndexOf(LAST_STATEMENT) < 0) {
        return compile.call(this, text, file, ...rest);
      }
      const load = (edited: string): Exported => {
        compile.call(this, edited, file, ...rest);
        return this.exports as Exported;
      };
      work(compilerFor(text, file, load));
    };
    try {
      require(this.#path);
    } finally {
      modules._compile = compile;
      for (const file of Object.keys(require.cache)) {
        if (!KEPT_MODULES.test(file)) Reflect.deleteProperty(require.cache, file);
      }
    }
  }

  #compilerFor(text: string, file: string, load: (edited: string) => Exported): Compiler {
    const kept = this.#loaded.find((loaded) => loaded.file === file && loaded.text === text);
    if (kept) return kept.compiler;
    const { internals, makeCreateProgram } = load(withExports(text));
    const compiler = new Compiler(internals, makeCreateProgram);
    // vue-tsc starts over with a second text when the config names more extensions than `.vue`.
    this.#loaded = [...this.#loaded.slice(-1), { text, file, compiler }];
    return compiler;
  }
}

function withExports(text: string): string {
  const { read, assigned } = VARIABLES;
  const accessors = assigned.map(
    (name) => `get ${name}() { return ${name}; }, set ${name}(value) { ${name} = value; }`,
  );
  const vueCreateProgram = VUE_CREATE_PROGRAM.exec(text)?.[1];
  // Node lists on a module all that it has required, which would keep those of every run alive.
  const exported = `module.exports = {
    internals: { ${[...read, ...accessors].join(', ')} },
    makeCreateProgram: ${vueCreateProgram && `() => { module.children = []; return ${vueCreateProgram}; }`},
  };`;
  return `${text.replace(LAST_STATEMENT, '\n')}\n${exported}`;
}
