import type { BoundSymbol, Internals, SourceFile, SymbolConstructor } from './internals.js';

/** What the binder made for one source file. */
interface Binding {
  symbols: BoundSymbol[];
  /** The classes with `#private` members, whose names hold the class's number, and that number. */
  classes: Map<BoundSymbol, number>;
}

const CLASS_MEMBER = 4 | 8192 | 32768 | 65536;

/**
 * Makes a file that was bound in an earlier run look as if it had just been bound. The checker
 * marks symbols as used, and numbers them from one counter. Those numbers show in messages, such as
 * "Property '__@iterator@84' is missing", so each run has to count from the start.
 */
export class Bindings {
  readonly #ts: Internals;
  readonly #bindings = new WeakMap<SourceFile, Binding>();
  #bound = new WeakSet<SourceFile>();
  #symbols: BoundSymbol[] = [];
  #nodes: { id?: number }[] = [];

  constructor(ts: Internals) {
    this.#ts = ts;
    const { getSymbolId, getNodeId, bindSourceFile } = ts;
    ts.getSymbolId = (symbol) => {
      if (!symbol.id) this.#symbols.push(symbol);
      return getSymbolId(symbol);
    };
    ts.getNodeId = (node) => {
      if (!node.id) this.#nodes.push(node);
      return getNodeId(node);
    };
    ts.bindSourceFile = (file, options) => {
      if (!file.locals) this.#record(file, () => bindSourceFile(file, options));
      else if (!this.#bound.has(file)) this.#renew(file);
      this.#bound.add(file);
    };
  }

  /** Whether a private member of one of the file's classes has been marked as used in this run. */
  hasUsedPrivateMember(file: SourceFile): boolean {
    const { symbols = [] } = this.#bindings.get(file) ?? {};
    return symbols.some((symbol) => symbol.isReferenced && symbol.flags & CLASS_MEMBER);
  }

  /** Call this after each run. */
  reset(): void {
    for (const symbol of this.#symbols) symbol.id = 0;
    for (const node of this.#nodes) node.id = 0;
    [this.#symbols, this.#nodes, this.#bound] = [[], [], new WeakSet()];
    this.#ts.nextSymbolId = this.#ts.nextNodeId = 1;
  }

  #record(file: SourceFile, bind: () => void): void {
    const { objectAllocator } = this.#ts;
    const { getSymbolConstructor } = objectAllocator;
    const Original = getSymbolConstructor();
    const symbols: BoundSymbol[] = [];
    function Recording(flags: number, name: string): BoundSymbol {
      const symbol = new Original(flags, name);
      symbols.push(symbol);
      return symbol;
    }
    const numberedBefore = this.#symbols.length;
    objectAllocator.getSymbolConstructor = () => Recording as unknown as SymbolConstructor;
    bind();
    objectAllocator.getSymbolConstructor = getSymbolConstructor;
    const numbered = this.#symbols.slice(numberedBefore);
    const classes = new Map(numbered.map((symbol) => [symbol, symbol.id ?? 0]));
    this.#bindings.set(file, { symbols, classes });
  }

  #renew(file: SourceFile): void {
    const binding = this.#bindings.get(file);
    if (!binding) return;
    for (const symbol of binding.symbols) {
      if (symbol.isReferenced) symbol.isReferenced = undefined;
      if (symbol.isAssigned) symbol.isAssigned = undefined;
      if (symbol.lastAssignmentPos !== undefined) symbol.lastAssignmentPos = undefined;
    }
    for (const [symbol, before] of binding.classes) {
      const now = this.#ts.getSymbolId(symbol);
      binding.classes.set(symbol, now);
      if (now === before) continue;
      for (const table of [symbol.members, symbol.exports]) {
        if (table) renumber(table, `__#${before}@`, `__#${now}@`);
      }
    }
  }
}

// The table is filled again from the start, since the order of members shows in messages.
function renumber(table: Map<string, BoundSymbol>, before: string, now: string): void {
  const members = [...table];
  table.clear();
  for (const [name, member] of members) {
    const isPrivate = name.startsWith(before);
    if (isPrivate) member.escapedName = name.replace(before, now);
    table.set(isPrivate ? member.escapedName : name, member);
  }
}
