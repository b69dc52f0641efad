// A warm tsc leaves out the files that an edit cannot affect. Each case begins without errors.
import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { CheckedFiles } from '../../dist/daemon/runners/warm/node/typescript/checked-files.js';
import { run } from '../../dist/daemon/runners/warm/node/typescript/run.js';
import { Script } from '../../dist/daemon/runners/warm/node/typescript/script.js';
import { Inputs } from '../../dist/daemon/system/inputs.js';
import { Sandbox } from '../support/sandbox.js';
import { nodeTools } from '../support/tools.js';
import { COMPILER_INSTALLS } from './installs.js';

const modules = await nodeTools(COMPILER_INSTALLS.six);
const script = new Script(path.join(modules, 'typescript/bin/tsc'), new Inputs());
const sandbox = new Sandbox(t);

let checked;
const { watch } = CheckedFiles.prototype;
CheckedFiles.prototype.watch = function (program, ...rest) {
  const check = program.getSemanticDiagnostics;
  program.getSemanticDiagnostics = (file) => {
    checked.add(path.basename(file.fileName));
    return check(file);
  };
  return watch.call(this, program, ...rest);
};

/** In the text of a file, `«before»«after»` is the edit. A file whose text is empty is not there. */
function afterEdit(name, { options, ...files }) {
  const folder = sandbox.folder(name.replaceAll(/\W/g, '-'));
  const compilerOptions = {
    lib: ['es2015'],
    types: [],
    skipLibCheck: true,
    noEmit: true,
    ...options,
  };
  folder.write({ 'tsconfig.json': JSON.stringify({ compilerOptions }) });
  const [before, after] = ['$1', '$2'].map((side) => {
    for (const [file, both] of Object.entries(files)) {
      const [fullName, text] = [
        file.includes('.') ? file : `${file}.ts`,
        both.replaceAll(/«(.*?)»«(.*?)»/gs, side),
      ];
      if (text) folder.write({ [fullName]: text });
      else fs.rmSync(folder.path(fullName), { force: true });
    }
    checked = new Set();
    return run(script, { args: ['-p', folder.dir] }, () => {});
  });
  return { before: before.output, after: after.output, checked: [...checked].sort().join(' ') };
}

const USES_A = "import { a } from './a'; export const n: number = a;";
const CALLS_A = "import { a } from './a'; export const n: number = a();";
const TYPE = '«number»«string»';
const VALUE = "«1»«''»";
const OVERLOADS = ['number', 'string'].map((type) => `export declare function a(): ${type};`);

// Each edit leaves its own file correct, and breaks z.ts.
const BREAKING = {
  'a return type': { a: `export function a(): ${TYPE} { throw 1; }`, z: CALLS_A },
  'a body that the type is inferred from': { a: `export const a = () => ${VALUE};`, z: CALLS_A },
  'a private helper': {
    a: `function h() { return ${VALUE}; } export const a = { h }.h();`,
    z: USES_A,
  },
  'a private type': { a: `type T = ${TYPE}; export declare const a: T;`, z: USES_A },
  'a name with two underscores': {
    a: `const __b = ${VALUE}; export { __b as __a };`,
    z: "import { __a } from './a'; export const n: number = __a;",
  },
  'a new type that hides a global one': {
    a: '«»«interface Date { x: 1 }» export declare const a: Date;',
    z: "import { a } from './a'; a.getTime();",
  },
  'a merged declaration': {
    a: 'export interface A { x: 1 } «»«export interface A { y: 1 }»',
    z: "import { A } from './a'; export const a: A = { x: 1 };",
  },
  'the order of overloads': {
    a: `«${OVERLOADS.join(' ')}»«${OVERLOADS.toReversed().join(' ')}»`,
    z: CALLS_A,
  },
  'a removed export': { a: 'export const b = 1; «export»«» const a = 1;', z: USES_A },
  'an export of the type alone': { a: 'const a = 1; export «»«type» { a };', z: USES_A },
  'a default export': { a: `export default ${VALUE};`, z: USES_A.replace('{ a }', 'a') },
  'a chain of re-exports': {
    c: `export const c = ${VALUE};`,
    b: "export { c as a } from './c';",
    a: "export * from './b';",
    z: USES_A,
  },
  'a removed re-export': {
    b: 'export const a = 1;',
    a: "export {}; «export * from './b';»«»",
    z: USES_A,
  },
  'a clash of re-exports': {
    a: 'export const a = 1;',
    b: 'export const «b»«a» = 1;',
    z: "export * from './a'; export * from './b';",
  },
  'a namespace import': {
    b: `export const b = ${VALUE};`,
    a: "import * as all from './b'; export const a = all.b;",
    z: USES_A,
  },
  'an import type': {
    b: `export type B = ${TYPE};`,
    a: "export declare const a: import('./b').B;",
    z: USES_A,
  },
  'an import from another file': {
    b: 'export const b = 1;',
    c: "export const b = '';",
    a: "import { b } from './«b»«c»'; export const a = b;",
    z: USES_A,
  },
  'a circle of imports': {
    b: `import { A } from './a'; export type B = A['x']; export type C = ${TYPE};`,
    a: "import { B, C } from './b'; export interface A { x: C } export declare const a: B;",
    z: USES_A,
  },
  'narrowing by a statement': {
    a: 'declare const b: number | undefined; «if (!b) throw 1;»«» export const a = b;',
    z: USES_A,
  },
  'narrowing by another initialiser': {
    a: `let b: number | string = 1; «»«const c = (b = '');» export const a = b;`,
    z: USES_A,
  },
  'an assignment in a body that ends a narrowing': {
    a: `let b: number | string = 1; export const a = () => b; export function f(): void { «»«b = '';» }`,
    z: CALLS_A,
  },
  'a property added to a function': {
    a: `export function a(): void {} a.x = ${VALUE};`,
    z: USES_A.replace('= a', '= a.x'),
  },
  'a property that the constructor gives its type': {
    a: `class A { x; constructor() { this.x = ${VALUE}; } } export const a = new A().x;`,
    z: USES_A,
  },
  'the type of a private member': {
    a: `export class A { private x = ${VALUE}; }`,
    z: "import { A } from './a'; export const n: number = new A()['x'];",
  },
  'the only use of a private member': {
    options: { noUnusedLocals: true },
    a: "import { Z } from './z'; export function a(z: Z): void { z«['x']»«»; }",
    z: "import './a'; export class Z { private x = 1; }",
    0: "import './z';",
  },
  'the value of an enum': {
    a: 'export const enum A { x = «1»«2» }',
    z: "import { A } from './a'; export const a: A = 1;",
  },
  'a line break that ends a statement': {
    a: 'export function a() { return« »«\n»1; }',
    z: CALLS_A,
  },
  'a comment in JavaScript': {
    options: { allowJs: true },
    'a.js': `/** @type {${TYPE}} */ export let a;`,
    z: USES_A,
  },
  'a JSON file': {
    'a.json': `{ "a": «1»«""» }`,
    z: "import j from './a.json'; const n: number = j.a;",
  },
  'a type that a global declaration imports': {
    b: `export type B = ${TYPE};`,
    a: "import { B } from './b'; declare global { const a: B; }",
    z: 'export const n: number = a;',
  },
  'a type that an augmentation finds in its module': {
    b: `export type B = ${TYPE}; export interface I {} export declare const i: I;`,
    a: "export {}; declare module './b' { interface I { x: B } }",
    z: "import { i } from './b'; export const n: number = i.x;",
  },
  'a deleted global file': { a: '«declare const a: number;»«»', z: 'export const n: number = a;' },
  'a script that becomes a module': {
    a: 'const a = 1; «»«export {};»',
    z: 'export const n: number = a;',
  },
  'a new file that is found first': {
    'a/index.ts': 'export const a = 1;',
    a: "«»«export const a = '';»",
    z: USES_A,
  },
  'the format of a package': {
    options: { module: 'node16' },
    'b/package.json': '{ "type": "«commonjs»«module»" }',
    'b/b.ts': 'export {};',
    z: "import {} from './b/b.js';",
  },
  'the type of JSX': {
    options: { jsx: 'react', jsxFactory: 'h' },
    h: `export declare function h(): void; export declare namespace h.JSX { interface Element { x: ${TYPE} } interface IntrinsicElements { p: {} } }`,
    'a.tsx': "import { h } from './h'; export const a = (<p />).x;",
    z: USES_A,
  },
  'a type that a declaration can no longer name': {
    options: { declaration: true },
    a: '«export»«» interface I { x: I } export declare function a(): I; export {};',
    z: "import { a } from './a'; export const i = a();",
  },
};

for (const [name, files] of Object.entries(BREAKING)) {
  t.test(`it notices ${name}`, async (t) => {
    const { before, after } = afterEdit(name, files);
    t.equal(before, '');
    t.match(after, /^(?:\S*\/z\.ts\(.*\n(?: .*\n)*)+$/);
  });
}

const CONTAINED = {
  'a comment': [
    `/** «One»«Two» */ export interface A { /** «»«Three» */ x: 1 } export declare function a(): A['x'];`,
    'a.ts',
  ],
  'a body': ['export function a(): number { return «1»«2»; }', 'a.ts'],
  'the value of a typed variable': ['export const a: () => number = () => «1»«2»;', 'a.ts'],
  'a new helper and import': [
    "«»«import { b } from './b'; const h = () => b;» export function a(): number { return «1»«h()»; }",
    'a.ts',
  ],
  'an export that z does not use': [
    `export const a = () => 1; export const other = ${VALUE};`,
    'a.ts barrel.ts',
  ],
  'an export that z uses': [
    'export function a(«»«x?: 1»): number { return 1; }',
    'a.ts barrel.ts z.ts',
  ],
};

for (const [name, [a, expected]] of Object.entries(CONTAINED)) {
  t.test(`after a change to ${name} it checks ${expected}`, async (t) => {
    const others = { b: 'export const b = 1;', barrel: "export * from './a';" };
    const result = afterEdit(name, { a, ...others, z: CALLS_A.replace('./a', './barrel') });
    t.strictSame(result, { before: '', after: '', checked: expected });
  });
}
