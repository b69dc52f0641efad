import type * as TypeScript from 'typescript';

type ParseOptions = TypeScript.ScriptTarget | TypeScript.CreateSourceFileOptions;

/** What `createSourceFile` is asked for, and the options of the program that will bind the result. */
export interface SourceRequest {
  fileName: string;
  text: string;
  parseOptions: ParseOptions;
  compilerOptions: TypeScript.CompilerOptions;
  setParentNodes?: boolean;
  scriptKind?: TypeScript.ScriptKind;
  /** Requests that differ in this never share a source file. */
  variant?: string | number;
}

// A parsed and bound file takes some twenty times the memory of its text.
const MOST_CHARACTERS = 100 * 2 ** 20;

// The parser, the binder or the program reads these, and leaves the outcome on the source file.
const OPTIONS_KEPT_IN_FILES = `target module moduleResolution moduleDetection jsx jsxImportSource
  importHelpers isolatedModules verbatimModuleSyntax strict alwaysStrict noImplicitUseStrict
  allowUnreachableCode allowUnusedLabels noFallthroughCasesInSwitch preserveConstEnums
  experimentalDecorators`.split(/\s+/);

/**
 * Parsed source files, each reused for as long as its text and its options stay the same. TypeScript
 * binds a file in place, so that work is kept too. This reads nothing: the caller gives the text.
 */
export class SourceFiles {
  readonly #parse: typeof TypeScript.createSourceFile;
  readonly #mostCharacters: number;
  /** The one that was used longest ago comes first. */
  readonly #files = new Map<string, TypeScript.SourceFile>();
  #characters = 0;

  /** `typescript` is the project's own module. */
  constructor(
    typescript: Pick<typeof TypeScript, 'createSourceFile'>,
    mostCharacters = MOST_CHARACTERS,
  ) {
    this.#parse = typescript.createSourceFile;
    this.#mostCharacters = mostCharacters;
  }

  get(request: SourceRequest): TypeScript.SourceFile {
    const { fileName, text, parseOptions, setParentNodes, scriptKind } = request;
    const key = keyOf(request);
    const kept = this.#take(key);
    const file =
      kept?.text === text && !holdsResolutions(kept)
        ? kept
        : this.#parse(fileName, text, parseOptions, setParentNodes, scriptKind);
    this.#files.set(key, file);
    this.#characters += file.text.length;
    for (const oldest of this.#files.keys()) {
      if (this.#characters <= this.#mostCharacters) break;
      this.#take(oldest);
    }
    return file;
  }

  #take(key: string): TypeScript.SourceFile | undefined {
    const file = this.#files.get(key);
    this.#files.delete(key);
    this.#characters -= file?.text.length ?? 0;
    return file;
  }
}

function keyOf(request: SourceRequest): string {
  const { fileName, parseOptions, compilerOptions, setParentNodes, scriptKind, variant } = request;
  const parse = typeof parseOptions === 'object' ? parseOptions : { languageVersion: parseOptions };
  const { packageJsonScope } = parse as {
    packageJsonScope?: { contents: { packageJsonContent: { type?: unknown } } };
  };
  return JSON.stringify([
    [fileName, variant, Boolean(setParentNodes), scriptKind, typeof parseOptions],
    [parse.languageVersion, parse.impliedNodeFormat, parse.jsDocParsingMode],
    packageJsonScope?.contents.packageJsonContent.type,
    OPTIONS_KEPT_IN_FILES.map((name) => compilerOptions[name]),
  ]);
}

// Before 5.3, a program notes on each file where its imports lead, and the next program believes it.
function holdsResolutions(file: TypeScript.SourceFile): boolean {
  const notes = file as { resolvedModules?: object; resolvedTypeReferenceDirectiveNames?: object };
  return Boolean(notes.resolvedModules ?? notes.resolvedTypeReferenceDirectiveNames);
}
