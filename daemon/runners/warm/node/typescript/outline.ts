import type * as TypeScript from 'typescript';
import type { Internals, SourceFile } from './internals.js';
import { boundNames, nameOf, Signatures, type Signature } from './signatures.js';

/** One import, export or statement of a module, as far as it can matter to other files. */
export interface Part extends Signature {
  /** The names whose meaning it helps to decide. Those of exports begin with `EXPORTED`. */
  gives: string[];
  /** The module that it takes from, and the exports that it takes. Without `names`, all of them. */
  from?: { specifier: string; names?: readonly string[] };
  /**
   * - `re-export` is `export *`.
   * - `effect` is a statement that declares nothing. It may narrow or extend what others declare.
   * - `global` is `declare global` or `declare module`.
   */
  role?: 'import' | 're-export' | 'effect' | 'global';
}

export const EXPORTED = 'export ';

const CONST_FLAG = 2;

/** Undefined for JavaScript, declaration files and CommonJS syntax, which have more ways to export. */
export function outlineOf(ts: Internals, file: SourceFile, text: string): Part[] | undefined {
  const isCommonJs = (node: TypeScript.Node): unknown =>
    ts.isImportEqualsDeclaration(node) || (ts.isExportAssignment(node) && node.isExportEquals);
  const isTypeScript = /\.[cm]?tsx?$/.test(file.fileName) && !file.isDeclarationFile;
  if (!isTypeScript || !file.externalModuleIndicator || file.redirectInfo) return undefined;
  if (file.statements.some(isCommonJs)) return undefined;

  const imports = file.statements.flatMap((node) => importedBy(ts, node, text));
  const looseImports = (file.imports ?? [])
    .filter(({ pos, parent }) => pos < 0 || parent.parent !== (file as TypeScript.Node))
    .map(({ text: specifier }) => importPart(`import(${specifier})`, [], { specifier }));
  // Nothing else of a file without exports, such as a test, can matter to another.
  if (!file.symbol?.exports?.size && !file.moduleAugmentations?.length) {
    return [...imports, ...looseImports];
  }
  const variables = file.statements.filter(ts.isVariableStatement).map((s) => s.declarationList);
  const namesIn = (lists: typeof variables): string[] =>
    lists.flatMap((list) => list.declarations.flatMap(({ name }) => boundNames(ts, name)));
  const mutable = new Set(namesIn(variables.filter(({ flags }) => !(flags & CONST_FLAG))));
  const narrowable = new Set([...namesIn(variables), ...imports.flatMap(({ gives }) => gives)]);
  const outline = { ts, signatures: new Signatures(ts, text, mutable), narrowable };
  const statements = file.statements.flatMap((node) => declaredBy(outline, node));
  return [...imports, ...looseImports, ...statements];
}

function importedBy(ts: Internals, node: TypeScript.Statement, text: string): Part[] {
  if (!ts.isImportDeclaration(node) && !ts.isExportDeclaration(node)) return [];
  if (!node.moduleSpecifier) return [];
  const { text: specifier } = node.moduleSpecifier as TypeScript.StringLiteral;
  const textOf = ({ pos }: TypeScript.Node, end: number): string =>
    text.slice(ts.skipTrivia(text, pos), end);
  const clause = ts.isImportDeclaration(node)
    ? node.importClause?.namedBindings
    : node.exportClause;
  const isNamed = clause && (ts.isNamedImports(clause) || ts.isNamedExports(clause));
  // The statement less its list of names, so that a new name leaves the others as they were.
  const frame = isNamed
    ? textOf(node, clause.pos) + text.slice(clause.end, node.end)
    : textOf(node, node.end);
  const prefix = ts.isExportDeclaration(node) ? EXPORTED : '';
  const whole = (name: TypeScript.ModuleExportName): Part =>
    importPart(`${nameOf(name)} in ${frame}`, [prefix + nameOf(name)], { specifier });

  const byDefault = ts.isImportDeclaration(node) ? node.importClause?.name : undefined;
  // Even a statement that takes nothing is wrong if the module's format does not allow it.
  const parts = [importPart(specifier, [], { specifier, names: [] })];
  if (byDefault) parts.push(whole(byDefault));
  if (isNamed) {
    for (const element of clause.elements) {
      const { name, propertyName = name } = element;
      // Across module formats, the default export can be the whole module.
      const names = nameOf(propertyName) === 'default' ? undefined : [nameOf(propertyName)];
      const spelled = `${textOf(element, element.end)} in ${frame}`;
      parts.push(importPart(spelled, [prefix + nameOf(name)], { specifier, names }));
    }
  } else if (clause) parts.push(whole(clause.name));
  else if (prefix) parts.push({ ...importPart(frame, [], { specifier }), role: 're-export' });
  return parts;
}

function importPart(text: string, gives: string[], from: Part['from']): Part {
  return { text, gives, from, role: 'import', uses: [], assigns: [], usesAnything: false };
}

interface Outline {
  ts: Internals;
  signatures: Signatures;
  /** The variables and imports, whose types an assignment on the top level can narrow. */
  narrowable: ReadonlySet<string>;
}

function declaredBy(outline: Outline, node: TypeScript.Statement): Part[] {
  const { ts, signatures, narrowable } = outline;
  if (ts.isImportDeclaration(node)) return [];
  if (ts.isExportDeclaration(node)) return exportedBy(outline, node);
  const signature = signatures.of(node);
  const { uses, assigns } = signature;
  const narrowed = uses.filter((name) => narrowable.has(name));
  const has = (kind: TypeScript.SyntaxKind): unknown =>
    (node as TypeScript.HasModifiers).modifiers?.some((modifier) => modifier.kind === kind);
  const isExported = has(ts.SyntaxKind.ExportKeyword);

  if (ts.isVariableStatement(node)) {
    const { declarations } = node.declarationList;
    const names = declarations.flatMap(({ name }) => boundNames(ts, name));
    const exports = declarations.flatMap((declaration) => variableExports(outline, declaration));
    const local = { ...signature, gives: [...names, ...narrowed, ...assigns] };
    return isExported ? [local, ...exports] : [local];
  }
  if (ts.isExportAssignment(node)) {
    return [{ ...signature, gives: [`${EXPORTED}default`, ...narrowed, ...assigns] }];
  }
  if (
    ts.isModuleDeclaration(node) &&
    (!ts.isIdentifier(node.name) || node.name.escapedText === 'global')
  ) {
    const from = ts.isIdentifier(node.name)
      ? undefined
      : { specifier: node.name.text, names: uses };
    return [{ ...signature, gives: [], from, role: 'global' }];
  }
  const isInert =
    ts.isFunctionDeclaration(node) ||
    ts.isInterfaceDeclaration(node) ||
    ts.isTypeAliasDeclaration(node);
  if (
    !isInert &&
    !ts.isClassDeclaration(node) &&
    !ts.isEnumDeclaration(node) &&
    !ts.isModuleDeclaration(node)
  ) {
    return [{ ...signature, gives: [], role: 'effect' }];
  }
  const names = node.name ? boundNames(ts, node.name as TypeScript.Identifier) : [];
  const exported = has(ts.SyntaxKind.DefaultKeyword) ? ['default'] : isExported ? names : [];
  const gives = [...names, ...exported.map((name) => EXPORTED + name), ...assigns];
  // It uses its own name too, since declarations of one name are merged.
  return [
    { ...signature, uses: [...uses, ...names], gives: isInert ? gives : [...gives, ...narrowed] },
  ];
}

function exportedBy({ ts }: Outline, node: TypeScript.ExportDeclaration): Part[] {
  const { exportClause: clause, moduleSpecifier, isTypeOnly } = node;
  if (moduleSpecifier || !clause || !ts.isNamedExports(clause)) return [];
  return clause.elements.map((element) => {
    const [name, local] = [nameOf(element.name), nameOf(element.propertyName ?? element.name)];
    const text = JSON.stringify([local, name, isTypeOnly || element.isTypeOnly]);
    return { text, gives: [EXPORTED + name], uses: [local], assigns: [], usesAnything: false };
  });
}

// Other files see the declared type of a variable, whatever it is set to.
function variableExports(
  { ts, signatures }: Outline,
  node: TypeScript.VariableDeclaration,
): Part[] {
  const declared = node.type && ts.isIdentifier(node.name) ? signatures.of(node.type) : undefined;
  return boundNames(ts, node.name).map((name) => ({
    ...(declared ?? { uses: [name], assigns: [], usesAnything: false }),
    text: JSON.stringify([name, node.parent.flags & CONST_FLAG, declared?.text]),
    gives: [EXPORTED + name],
  }));
}
