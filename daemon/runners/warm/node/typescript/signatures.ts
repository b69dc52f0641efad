import type * as TypeScript from 'typescript';
import type { Internals } from './internals.js';

/** A piece of code less what cannot change a type: its comments, and most bodies of functions. */
export interface Signature {
  text: string;
  /** The names that it mentions. */
  uses: readonly string[];
  /** It has JSX or an `import()`, which use what they do not name. */
  usesAnything: boolean;
  /** The module's `let` and `var` that it assigns, even in a body. That ends their narrowing. */
  assigns: readonly string[];
}

// From TypeScript 6 on, whether a function mentions `this` changes how calls are inferred.
const CONTAINS_THIS = 256;

/** Makes the signatures of one file's statements. */
export class Signatures {
  readonly #ts: Internals;
  readonly #text: string;
  readonly #mutable: ReadonlySet<string>;
  readonly #unnamedUses: ReadonlySet<TypeScript.SyntaxKind>;

  constructor(ts: Internals, text: string, mutable: ReadonlySet<string>) {
    this.#ts = ts;
    this.#text = text;
    this.#mutable = mutable;
    const { ImportKeyword, ImportType, JsxElement, JsxFragment, JsxSelfClosingElement } =
      ts.SyntaxKind;
    this.#unnamedUses = new Set([
      ImportKeyword,
      ImportType,
      JsxElement,
      JsxFragment,
      JsxSelfClosingElement,
    ]);
  }

  of(root: TypeScript.Node): Signature {
    const [ts, text] = [this.#ts, this.#text];
    const [uses, assigns] = [new Set<string>(), new Set<string>()];
    const pieces: string[] = [];
    let usesAnything = false;
    let position = root.pos;
    const visit = (node: TypeScript.Node): void => {
      // The kinds keep the structure, which a line break that is left out may have decided.
      pieces.push(text.slice(position, node.pos), `\0${node.kind}`);
      const start = node.kind === ts.SyntaxKind.JsxText ? node.pos : ts.skipTrivia(text, node.pos);
      position = Math.max(position, Math.min(start, node.end));
      if (this.#isIrrelevantBody(node)) {
        pieces.push(`{${node.parent.flags & CONTAINS_THIS}}`);
        this.#findAssignments(node, assigns);
        position = node.end;
        return;
      }
      usesAnything ||= this.#unnamedUses.has(node.kind);
      if (ts.isIdentifier(node)) {
        if (this.#isReference(node)) uses.add(nameOf(node));
        this.#findAssignments(node, assigns);
      }
      ts.forEachChild(node, visit);
      pieces.push(text.slice(position, node.end), '\0');
      position = Math.max(position, node.end);
    };
    visit(root);
    pieces.push(...assigns);
    return { text: pieces.join(''), uses: [...uses], usesAnything, assigns: [...assigns] };
  }

  #isIrrelevantBody(node: TypeScript.Node): boolean {
    const ts = this.#ts;
    const owner = node.parent as TypeScript.FunctionLikeDeclaration;
    if (owner.body !== node || !ts.isFunctionLike(owner)) return false;
    // A property with neither a type nor a value takes its type from what the constructor assigns.
    if (ts.isConstructorDeclaration(owner)) {
      return owner.parent.members.every(
        (member) => !ts.isPropertyDeclaration(member) || (member.type ?? member.initializer),
      );
    }
    // What a generator yields can change how a call that is given it is inferred.
    return owner.type !== undefined && !owner.asteriskToken;
  }

  #findAssignments(root: TypeScript.Node, found: Set<string>): void {
    const ts = this.#ts;
    const visit = (node: TypeScript.Node): void => {
      if (!ts.isIdentifier(node)) return ts.forEachChild(node, visit);
      if (this.#mutable.has(nameOf(node)) && ts.isAssignmentTarget(node)) found.add(nameOf(node));
    };
    if (this.#mutable.size > 0) visit(root);
  }

  // The name of a declaration or of a property refers to nothing in scope.
  #isReference(node: TypeScript.Identifier): boolean {
    const parent = node.parent as TypeScript.NamedDeclaration;
    const isExport = parent.kind === this.#ts.SyntaxKind.ExportSpecifier;
    return parent.name !== node || isExport || this.#ts.isShorthandPropertyAssignment(parent);
  }
}

/** The names that a declaration's name or pattern brings into scope. */
export function boundNames(ts: Internals, name: TypeScript.BindingName): string[] {
  if (ts.isIdentifier(name)) return [nameOf(name)];
  return name.elements.flatMap((each) =>
    ts.isOmittedExpression(each) ? [] : boundNames(ts, each.name),
  );
}

/** In tsc's script a name has no `text`, and an extra underscore is put before two. */
export function nameOf(name: TypeScript.Identifier | TypeScript.StringLiteral): string {
  return 'escapedText' in name ? String(name.escapedText).replace(/^___/, '__') : name.text;
}
