import type * as TypeScript from 'typescript';

/** Functions of the public API that are used as they are. */
const PUBLIC = [
  'forEachChild',
  'isClassDeclaration',
  'isConstructorDeclaration',
  'isEnumDeclaration',
  'isExportAssignment',
  'isExportDeclaration',
  'isFunctionDeclaration',
  'isFunctionLike',
  'isIdentifier',
  'isImportDeclaration',
  'isImportEqualsDeclaration',
  'isInterfaceDeclaration',
  'isModuleDeclaration',
  'isNamedExports',
  'isNamedImports',
  'isOmittedExpression',
  'isPropertyDeclaration',
  'isShorthandPropertyAssignment',
  'isTypeAliasDeclaration',
  'isVariableStatement',
  'sortAndDeduplicateDiagnostics',
] as const;

const INTERNAL =
  `SyntaxKind sys executeCommandLine objectAllocator skipTrivia isAssignmentTarget`.split(/\s+/);

const REPLACED = `createProgram createSourceFile bindSourceFile getSymbolId getNodeId nextSymbolId
  nextNodeId createBuilderProgramState readBuilderProgram`.split(/\s+/);

/** The top-level variables of tsc's script that hookd reads, and those that it also assigns. */
export const VARIABLES = { read: [...PUBLIC, ...INTERNAL], assigned: REPLACED };

/** Those variables. The script exports nothing, so `compiler.ts` adds a way to reach them. */
export interface Internals extends Pick<typeof TypeScript, (typeof PUBLIC)[number]> {
  readonly SyntaxKind: typeof TypeScript.SyntaxKind;
  readonly sys: TypeScript.System;
  readonly objectAllocator: { getSymbolConstructor: () => SymbolConstructor };
  executeCommandLine: (system: TypeScript.System, done: () => void, args: string[]) => void;
  skipTrivia: (text: string, position: number) => number;
  isAssignmentTarget: (node: TypeScript.Node) => boolean;
  createProgram: (options: TypeScript.CreateProgramOptions, ...rest: unknown[]) => Program;
  createSourceFile: typeof TypeScript.createSourceFile;
  bindSourceFile: (file: SourceFile, options: TypeScript.CompilerOptions) => void;
  getSymbolId: (symbol: BoundSymbol) => number;
  getNodeId: (node: { id?: number }) => number;
  nextSymbolId: number;
  nextNodeId: number;
  createBuilderProgramState: (program: Program, ...rest: unknown[]) => BuilderState;
  readBuilderProgram: (...args: unknown[]) => unknown;
}

export type SymbolConstructor = new (flags: number, name: string) => BoundSymbol;

export interface BoundSymbol {
  flags: number;
  escapedName: string;
  id?: number;
  members?: Map<string, BoundSymbol>;
  exports?: Map<string, BoundSymbol>;
  globalExports?: Map<string, BoundSymbol>;
  isReferenced?: number;
  isAssigned?: boolean;
  lastAssignmentPos?: number;
}

export interface SourceFile extends TypeScript.SourceFile {
  path: string;
  locals?: unknown;
  symbol?: BoundSymbol;
  imports?: readonly TypeScript.StringLiteralLike[];
  moduleAugmentations?: readonly unknown[];
  jsGlobalAugmentations?: unknown;
  externalModuleIndicator?: unknown;
  redirectInfo?: { redirectTarget: SourceFile };
  pragmas?: Map<string, unknown>;
  packageJsonScope?: { contents: { packageJsonContent: { type?: unknown } } };
}

export type Check = (file?: SourceFile, ...rest: unknown[]) => readonly TypeScript.Diagnostic[];

export interface Program extends Pick<
  TypeScript.Program,
  | 'getCompilerOptions'
  | 'getResolvedProjectReferences'
  | 'getTypeChecker'
  | 'isSourceFileDefaultLibrary'
  | 'isSourceFileFromExternalLibrary'
> {
  getSourceFiles: () => readonly SourceFile[];
  getSourceFile: (name: string) => SourceFile | undefined;
  getCommonSourceDirectory: () => string;
  /** From 5.3 on. */
  forEachResolvedModule?: (
    visit: (
      resolution: TypeScript.ResolvedModuleWithFailedLookupLocations,
      specifier: string,
      mode: TypeScript.ResolutionMode,
    ) => void,
    file: SourceFile,
  ) => void;
  getProgramDiagnostics: Check;
  getBindAndCheckDiagnostics: Check;
  getSemanticDiagnostics: Check;
  getDeclarationDiagnostics: Check;
  emit: (...args: unknown[]) => unknown;
}

export interface BuilderState {
  changedFilesSet: ReadonlySet<string>;
  useFileVersionAsSignature?: boolean;
}
