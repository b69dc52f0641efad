// Each run builds its own programs, which find and read every file as a cold run does. Only the
// parsing and binding of a text that was seen before is saved. TypeScript has no one public place
// for that, so three of its functions are wrapped by a statement added to its code as it loads.

import type * as TypeScript from 'typescript';
import { SourceFiles } from '../typescript/source-files.js';
import { intercept } from './callers.js';
import { aroundCompile } from './common-js.js';

interface Functions {
  createProgram: (...args: unknown[]) => TypeScript.Program;
  createSourceFile: typeof TypeScript.createSourceFile;
  updateLanguageServiceSourceFile: typeof TypeScript.updateLanguageServiceSourceFile;
}

interface Allocator {
  getSymbolConstructor(): { prototype: object };
}

const COMPILER = /\/lib\/(?:typescript|tsserverlibrary)\.js$/;
const NAMES = ['createProgram', 'createSourceFile', 'updateLanguageServiceSourceFile'];

// From 5.0 on, all of TypeScript's functions are in one scope. Older versions are left as they are.
const IN_ONE_SCOPE = /^(?:var ts = \{\}; \(\(module\) => \{|var ts = \(\(\) => \{)/m;
const PLACE = 'function createSourceFile(fileName, sourceText, ';

// A tenth of building a program goes to choosing folders to watch, and in one run no watch ever fires.
const WATCH_NOTHING = `if (typeof getDirectoryToWatchFailedLookupLocation === 'function') \
getDirectoryToWatchFailedLookupLocation = () => undefined;`;

// A symbol keeps its documentation, though that may be inherited from a file that changes.
const DOCUMENTING_METHODS = `getJsDocTags getContextualJsDocTags getDocumentationComment
  getContextualDocumentationComment`.split(/\s+/);
const DOCUMENTATION = /^(?:tags|documentationComment|contextual[GS]etAccessor\w+)$/;

/** Returns the function to call after each run. */
export function keepSourceFiles(): () => void {
  const timesParsed = new Map<string, number>();
  const documented = new Set<object>();

  aroundCompile(({ module, source, file }, compile) => {
    if (!COMPILER.test(file) || !canBeWrapped(source)) return compile(module, source, file);
    Reflect.set(module, 'wrapForHookd', (functions: Functions) => wrap(functions, timesParsed));
    const names = NAMES.join();
    // It adds no line, so that stack traces stay the same.
    const statement = `;({${names}} = hookdModule.wrapForHookd({${names}}));${WATCH_NOTHING}`;
    const wrapped = `const hookdModule = module;${source.replace(PLACE, statement + PLACE)}`;
    const result = compile(module, wrapped, file);
    const { objectAllocator } = module.exports as { objectAllocator: Allocator };
    for (const name of DOCUMENTING_METHODS) {
      intercept(objectAllocator.getSymbolConstructor().prototype, name, (_, symbol) =>
        documented.add(symbol as object),
      );
    }
    return result;
  });

  return () => {
    timesParsed.clear();
    for (const symbol of documented) {
      for (const name of Object.keys(symbol)) {
        if (DOCUMENTATION.test(name)) Reflect.set(symbol, name, undefined);
      }
    }
    documented.clear();
  };
}

function canBeWrapped(source: string): boolean {
  const declares = (name: string): boolean => source.includes(`function ${name}(`);
  return IN_ONE_SCOPE.test(source) && source.includes(PLACE) && NAMES.every(declares);
}

function wrap(original: Functions, timesParsed: Map<string, number>): Functions {
  const sourceFiles = new SourceFiles(original);
  /** Those of the program that is being built, which decide how its files are bound. */
  let compilerOptions: TypeScript.CompilerOptions | undefined;
  return {
    createProgram(...args) {
      const outer = compilerOptions;
      const [first, second] = args as [TypeScript.CreateProgramOptions, TypeScript.CompilerOptions];
      compilerOptions = Array.isArray(first) ? second : first.options;
      try {
        return original.createProgram(...args);
      } finally {
        compilerOptions = outer;
      }
    },
    createSourceFile(...args) {
      if (!compilerOptions) return original.createSourceFile(...args);
      const [fileName, text, parseOptions, setParentNodes, scriptKind] = args;
      // Programs write to their files, so two that would not share a file when cold must not here.
      const variant = (timesParsed.get(fileName) ?? 0) + 1;
      timesParsed.set(fileName, variant);
      const request = { fileName, text, parseOptions, setParentNodes, scriptKind };
      return sourceFiles.get({ ...request, compilerOptions, variant });
    },
    // Told which range has changed, TypeScript would take the kept file apart to build the new one.
    updateLanguageServiceSourceFile: (file, snapshot, version) =>
      original.updateLanguageServiceSourceFile(file, snapshot, version, undefined),
  };
}
