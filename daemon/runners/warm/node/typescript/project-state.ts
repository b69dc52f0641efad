import type * as TypeScript from 'typescript';
import type { Internals, Program, SourceFile } from './internals.js';
import { outlineOf, type Part } from './outline.js';

/** All that the check of a project depends on, in a form that holds on to no program. */
export interface ProjectState {
  settings: string;
  files: Map<string, FileState>;
}

export interface FileState {
  texts: readonly string[];
  /** What decides, besides its text, how the file is read. */
  traits: string;
  /** It declares something that files can use without importing it. */
  isGlobal: boolean;
  /** By specifier. */
  imports: Map<string, Import>;
  /** Undefined for a file that is only ever compared as a whole. */
  parts: readonly Part[] | undefined;
}

export interface Import {
  resolution: string;
  /** The files of the program that it leads to: one, or one for each of `import` and `require`. */
  paths: string[];
}

/** The texts that a file was made from. The last is the one that was parsed. */
export type TextsOf = (file: SourceFile) => readonly string[];

const JSON_SCRIPT_KIND = 6;

export function describeProject(
  ts: Internals,
  program: Program,
  textsOf: TextsOf,
  earlier: ProjectState | undefined,
): ProjectState {
  // Making the checker binds the files.
  program.getTypeChecker();
  const settings = settingsOf(ts, program);
  const files = new Map<string, FileState>();
  for (const file of program.getSourceFiles()) {
    const [texts, traits] = [textsOf(file), traitsOf(program, file)];
    const before = earlier?.settings === settings ? earlier.files.get(file.path) : undefined;
    const isSame = before?.traits === traits && haveSameItems(before.texts, texts);
    const parts = isSame ? before.parts : outlineOf(ts, file, texts.at(-1) ?? '');
    const imports = importsOf(program, file);
    files.set(file.path, { texts, traits, isGlobal: isGlobal(file), imports, parts });
  }
  return { settings, files };
}

export function haveSameItems(a: readonly string[], b: readonly string[]): boolean {
  return a.length === b.length && a.every((item, index) => item === b[index]);
}

function settingsOf(ts: Internals, program: Program): string {
  const options = program.getCompilerOptions();
  // vue-tsc has settings of its own in these files.
  const config = options.configFile as TypeScript.TsConfigSourceFile | undefined;
  const configs = [config?.text, config?.extendedSourceFiles?.map((file) => ts.sys.readFile(file))];
  const references = new Set(program.getResolvedProjectReferences());
  for (const reference of references) reference?.references?.forEach((r) => references.add(r));
  return JSON.stringify([
    // It changes how errors look, and is set or not by whether there is a terminal.
    { ...options, pretty: undefined },
    configs,
    [...references].map((reference) => reference?.commandLine.options),
    options.rewriteRelativeImportExtensions && program.getCommonSourceDirectory(),
  ]);
}

function traitsOf(program: Program, file: SourceFile): string {
  const jsx = ['jsx', 'jsxfrag', 'jsximportsource', 'jsxruntime'].map((p) => file.pragmas?.get(p));
  return JSON.stringify([
    [file.fileName, file.impliedNodeFormat, Boolean(file.externalModuleIndicator), jsx],
    file.packageJsonScope?.contents.packageJsonContent.type,
    file.redirectInfo?.redirectTarget.path,
    [program.isSourceFileDefaultLibrary(file), program.isSourceFileFromExternalLibrary(file)],
  ]);
}

function importsOf(program: Program, file: SourceFile): Map<string, Import> {
  const imports = new Map<string, Import>();
  program.forEachResolvedModule?.(({ resolvedModule: module }, specifier, mode) => {
    const path = module && program.getSourceFile(module.resolvedFileName)?.path;
    const { resolution = '', paths = [] } = imports.get(specifier) ?? {};
    imports.set(specifier, {
      resolution: resolution + JSON.stringify([mode, module, path]),
      paths: path === undefined ? paths : [...paths, path],
    });
  }, file);
  // A second copy of a package stands for the first.
  const original = file.redirectInfo?.redirectTarget.path;
  if (original !== undefined) imports.set('', { resolution: original, paths: [original] });
  return imports;
}

function isGlobal(file: SourceFile): boolean {
  if (Reflect.get(file, 'scriptKind') === JSON_SCRIPT_KIND) return false;
  // Only a module has a symbol.
  const { symbol, moduleAugmentations, jsGlobalAugmentations } = file;
  if (!symbol) return true;
  return Boolean(symbol.globalExports ?? jsGlobalAugmentations ?? moduleAugmentations?.length);
}
