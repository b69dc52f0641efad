import { EXPORTED, type Part } from './outline.js';
import { haveSameItems, type FileState, type ProjectState } from './project-state.js';

export interface Changes {
  /** The files whose check may now have another outcome. */
  affected: Set<string>;
  /** No file or import has come or gone, and every export means what it did. */
  isContained: boolean;
}

/** The exports of a file whose meaning may have changed. */
type Changed = ReadonlySet<string> | 'all';

/** What an edit did to a file: the parts that it removed or added, or more than parts can tell. */
type Edit = readonly Part[] | 'all';

/** Follow each edit through the names that use it. Undefined if any file at all may be affected. */
export function findChanges(before: ProjectState, now: ProjectState): Changes | undefined {
  const globalFiles = ({ files }: ProjectState): string[] =>
    [...files].filter(([, file]) => file.isGlobal).map(([path]) => path);
  if (before.settings !== now.settings) return undefined;
  if (!haveSameItems(globalFiles(before), globalFiles(now))) return undefined;

  const edits = new Map<string, Edit>();
  for (const [path, file] of now.files) {
    const edit = editOf(before.files.get(path), file);
    if (edit) edits.set(path, edit);
  }
  const affected = new Set(edits.keys());
  const changed = new Map<string, Changed>();
  const importers = importersIn(now);
  const waiting = new Set(edits.keys());
  for (const path of waiting) {
    waiting.delete(path);
    const effect = effectOn(now.files.get(path) as FileState, edits.get(path) ?? [], changed);
    if (effect.isGlobal) return undefined;
    if (effect.isAffected) affected.add(path);
    if (sizeOf(effect.exports) <= sizeOf(changed.get(path))) continue;
    changed.set(path, effect.exports);
    for (const importer of importers.get(path) ?? []) waiting.add(importer);
  }
  const keepsImports = (path: string): boolean =>
    haveSameItems(specifiersOf(before.files.get(path)), specifiersOf(now.files.get(path)));
  const keepsFiles = haveSameItems([...before.files.keys()], [...now.files.keys()]);
  return {
    affected,
    isContained: changed.size === 0 && keepsFiles && [...edits.keys()].every(keepsImports),
  };
}

function editOf(before: FileState | undefined, now: FileState): Edit | undefined {
  if (before?.traits !== now.traits) return 'all';
  for (const [specifier, { resolution }] of now.imports) {
    if ((before.imports.get(specifier)?.resolution ?? resolution) !== resolution) return 'all';
  }
  if (haveSameItems(before.texts, now.texts)) return undefined;
  if (!before.parts || !now.parts) return 'all';
  const [removed, keptBefore] = split(before.parts, now.parts);
  const [added, keptNow] = split(now.parts, before.parts);
  // The order of statements decides that of overloads, and what has been narrowed.
  return haveSameItems(keptBefore, keptNow) ? [...removed, ...added] : 'all';
}

/** The parts that `others` lacks, and the texts of the statements that it has too. */
function split(parts: readonly Part[], others: readonly Part[]): [Part[], string[]] {
  const texts = new Set(others.map(({ text }) => text));
  const kept = parts.filter(({ text, role }) => texts.has(text) && role !== 'import');
  return [parts.filter(({ text }) => !texts.has(text)), kept.map(({ text }) => text)];
}

function importersIn({ files }: ProjectState): Map<string, string[]> {
  const importers = new Map<string, string[]>();
  for (const [importer, { imports }] of files) {
    for (const { paths } of imports.values()) {
      for (const path of paths) {
        if (!importers.has(path)) importers.set(path, []);
        importers.get(path)?.push(importer);
      }
    }
  }
  return importers;
}

interface Effect {
  isAffected: boolean;
  isGlobal: boolean;
  exports: Changed;
}

function effectOn(file: FileState, edit: Edit, changed: ReadonlyMap<string, Changed>): Effect {
  const changedIn = (specifier: string): Changed[] =>
    file.imports.get(specifier)?.paths.flatMap((path) => changed.get(path) ?? []) ?? [];
  const everything: Effect = { isAffected: true, isGlobal: file.isGlobal, exports: 'all' };
  if (edit === 'all') return everything;
  if (!file.parts) {
    const isAffected = [...file.imports.keys()].some(
      (specifier) => changedIn(specifier).length > 0,
    );
    return isAffected ? everything : { isAffected, isGlobal: false, exports: new Set() };
  }

  const touched = new Set(edit);
  const names = new Set<string>();
  let exportsAll = edit.some(({ role }) => role === 're-export');
  let isAffected = false;
  for (const part of file.parts) {
    if (!part.from) continue;
    const { specifier, names: taken } = part.from;
    for (const exports of changedIn(specifier)) {
      const isTouched = exports === 'all' || (taken?.some((name) => exports.has(name)) ?? true);
      if (isTouched) touched.add(part);
      // An augmentation can clash with a declaration that it does not mention.
      isAffected ||= isTouched || part.role === 'global';
      if (part.role !== 're-export') continue;
      if (exports === 'all') exportsAll = true;
      else for (const name of exports) names.add(EXPORTED + name);
    }
  }
  spread(file.parts, touched, names);
  const roles = new Set([...touched].map(({ role }) => role));
  const exports = [...names].filter((name) => name.startsWith(EXPORTED));
  return {
    isAffected,
    isGlobal: roles.has('global'),
    exports: exportsAll ? 'all' : new Set(exports.map((name) => name.slice(EXPORTED.length))),
  };
}

/** Add to `touched` every part that uses what a touched part gives, and to `names` what they give. */
function spread(parts: readonly Part[], touched: Set<Part>, names: Set<string>): void {
  for (let count = 0; count < touched.size;) {
    count = touched.size;
    for (const { gives } of touched) for (const name of gives) names.add(name);
    const hasEffect = [...touched].some(({ role }) => role === 'effect');
    for (const part of parts) {
      if (part.role === 'import' || part.role === 're-export') continue;
      if (hasEffect || part.usesAnything || part.uses.some((name) => names.has(name))) {
        touched.add(part);
      }
    }
  }
}

function sizeOf(changed: Changed | undefined): number {
  return changed === 'all' ? Infinity : (changed?.size ?? 0);
}

function specifiersOf(file: FileState | undefined): string[] {
  return [...(file?.imports.keys() ?? [])];
}
