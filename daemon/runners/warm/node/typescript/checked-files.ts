import type { Bindings } from './bindings.js';
import { findChanges } from './changes.js';
import type { BuilderState, Check, Internals, Program, SourceFile } from './internals.js';
import { describeProject, type ProjectState, type TextsOf } from './project-state.js';

/** Files were left out of a run that is not a plain pass. It has to be made again with all of them. */
export class NeedsFullCheck extends Error {}

type Kind = 'types' | 'declarations';

/** A project, and those of its files in which each kind of check is known to find nothing. */
interface Checked extends Record<Kind, Set<string>> {
  state: ProjectState;
}

/**
 * Remembers which files had no errors in the last run that passed, and leaves them out while
 * nothing that they use has changed. Errors are never remembered: their wording, and at times their
 * place, depends on what was checked before them. A run that meets one checks what a cold run would.
 */
export class CheckedFiles {
  readonly #ts: Internals;
  readonly #bindings: Bindings;
  /** By the path of the project's config. */
  readonly #passed = new Map<unknown, Checked>();
  readonly #current = new Map<unknown, Checked>();
  #builder: BuilderState | undefined;
  #maySkip = false;
  #hasSkipped = false;
  #isWarmUp = false;

  constructor(ts: Internals, bindings: Bindings) {
    this.#ts = ts;
    this.#bindings = bindings;
    const { createBuilderProgramState } = ts;
    ts.createBuilderProgramState = (...args) =>
      (this.#builder = createBuilderProgramState(...args));
  }

  begin({ skipsFiles, isWarmUp }: { skipsFiles: boolean; isWarmUp: boolean }): void {
    [this.#maySkip, this.#hasSkipped, this.#isWarmUp] = [skipsFiles, false, isWarmUp];
  }

  /** Take over a new program's checks. To emit a file TypeScript has to check it, so those are left. */
  watch(program: Program, textsOf: TextsOf): void {
    const { noEmit, noCheck, outFile, configFilePath } = program.getCompilerOptions();
    if (!noEmit || noCheck || outFile || !program.forEachResolvedModule) return;
    let checked: Checked | undefined;
    let hasSkippedHere = false;
    const wrap = (kind: Kind, check: Check, skip: Check = () => []): Check => {
      const checkOne: Check = (file, ...rest) => {
        if (!file) return this.#checkAll(program, checkOne);
        checked ??= this.#stillChecked(program, textsOf);
        this.#current.set(configFilePath, checked);
        const skips = checked[kind].has(file.path) && this.#maySkip && !this.#awaitsSignatures();
        if (skips) hasSkippedHere = this.#hasSkipped = true;
        const standsAlone = skips || this.#standsAlone(file, kind);
        const found = (skips ? skip : check)(file, ...rest);
        if (found.length > 0) this.#stopSkipping();
        else if (standsAlone) checked[kind].add(file.path);
        return found;
      };
      return checkOne;
    };
    const { getSemanticDiagnostics, getProgramDiagnostics, emit } = program;
    program.getSemanticDiagnostics = wrap('types', getSemanticDiagnostics, getProgramDiagnostics);
    program.getBindAndCheckDiagnostics = wrap('types', program.getBindAndCheckDiagnostics);
    program.getDeclarationDiagnostics = wrap('declarations', program.getDeclarationDiagnostics);
    program.emit = (...args) => {
      const [, , , , , isForSignature] = args;
      if (isForSignature && hasSkippedHere) this.#stopSkipping();
      return emit(...args);
    };
  }

  /** The command line has come to its end. */
  finish(exitCode: number): void {
    if (exitCode !== 0) return this.#stopSkipping();
    for (const [config, checked] of this.#current) this.#passed.set(config, checked);
  }

  end(): void {
    this.#current.clear();
    this.#builder = undefined;
  }

  #checkAll(program: Program, checkOne: Check): ReturnType<Check> {
    const found = program.getSourceFiles().flatMap((file) => checkOne(file));
    return this.#ts.sortAndDeduplicateDiagnostics(found);
  }

  #stillChecked(program: Program, textsOf: TextsOf): Checked {
    const { configFilePath, isolatedDeclarations } = program.getCompilerOptions();
    const before = this.#passed.get(configFilePath);
    const state = describeProject(this.#ts, program, textsOf, before?.state);
    const changes = before && findChanges(before.state, state);
    if (!changes) return { state, types: new Set(), declarations: new Set() };
    const unaffected = (paths: Set<string>): Set<string> =>
      new Set([...paths].filter((path) => state.files.has(path) && !changes.affected.has(path)));
    // To name an inferred type, a declaration may import from any file of the program.
    const keepsDeclarations = isolatedDeclarations || changes.isContained;
    const declarations = keepsDeclarations ? unaffected(before.declarations) : new Set<string>();
    return { state, types: unaffected(before.types), declarations };
  }

  // The builder puts hashes of changed files' declarations into .tsbuildinfo, and the order of the
  // members of an inferred union depends on what has been checked until then.
  #awaitsSignatures(): boolean {
    const builder = this.#builder;
    return Boolean(builder?.changedFilesSet.size && !builder.useFileVersionAsSignature);
  }

  // A private member that only another file uses, as `object['name']`, is unused without that file.
  #standsAlone(file: SourceFile, kind: Kind): boolean {
    return kind !== 'types' || file.isDeclarationFile || !this.#bindings.hasUsedPrivateMember(file);
  }

  #stopSkipping(): void {
    if (this.#hasSkipped && !this.#isWarmUp) throw new NeedsFullCheck();
    this.#maySkip = this.#isWarmUp;
  }
}
