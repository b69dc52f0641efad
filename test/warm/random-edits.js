// A small TypeScript project and random edits to it, all decided by one seed.
import fs from 'node:fs';
import path from 'node:path';

/** The seed and the number of rounds, which `WARM_SEED` and `WARM_ROUNDS` can change. */
export function seedAndRounds(rounds) {
  const { WARM_SEED = 1, WARM_ROUNDS = rounds } = process.env;
  return { seed: Number(WARM_SEED), rounds: Number(WARM_ROUNDS) };
}

/** Returns a function that picks from a list, the same way each time for one seed. */
export function picker(seed) {
  let state = seed;
  return (choices) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    const mixed = Math.imul(state ^ (state >>> 15), 0x85ebca6b) >>> 0;
    return choices[Math.floor((mixed / 2 ** 32) * choices.length)];
  };
}

const SAMPLES = { number: '1', string: "'one'", 'Promise<number>': 'Promise.resolve(1)' };
const TYPES = Object.keys(SAMPLES);

const SETTINGS = {
  strict: [true, false],
  noUnusedLocals: [false, true],
  noUncheckedIndexedAccess: [false, true],
  isolatedModules: [false, true],
  target: ['es2022', 'es2020'],
};

// Each is a number at first. Every module uses one, and is wrong while it has another type.
const SOURCES = {
  global: { imports: '', value: 'BUILD' },
  alias: { imports: "import { setting } from '@app/settings';", value: 'setting' },
  package: { imports: "import { measure } from 'shapes';", value: 'measure()' },
  augmentation: { imports: "import { options } from 'shapes';", value: 'options.added' },
  barrel: { imports: "import { shared } from './barrel';", value: 'shared().id' },
};

/**
 * It begins without errors, and an edit that may bring one is soon undone, so that runs both pass
 * and fail. `repo` is a sandbox's repository, and the project is written to it at once.
 *
 * - `compilerOptions` go into tsconfig.json.
 * - `configs` are versions of the tool's own config, each as `{ name: text }`. The first is written.
 * - `files` are written once and left alone.
 */
export class RandomProject {
  #repo;
  #pick;
  #compilerOptions;
  #configs;
  #written = {};
  #counter = 0;
  /** The state before the first edit that may have brought an error. */
  #sound;
  #otherBranch;
  #state = {
    modules: [],
    types: Object.fromEntries(Object.keys(SOURCES).map((name) => [name, 'number'])),
    settings: Object.fromEntries(Object.entries(SETTINGS).map(([name, [on]]) => [name, on])),
    aliasFolder: 'first',
    packageVersion: 0,
    config: 0,
  };

  constructor(repo, { seed, compilerOptions = {}, configs = [{}], files = {} }) {
    this.#repo = repo;
    this.#pick = picker(seed);
    this.#compilerOptions = compilerOptions;
    this.#configs = configs;
    for (const source of Object.keys(SOURCES)) this.#addModule(source);
    this.#otherBranch = structuredClone(this.#state);
    repo.write({ '.gitignore': 'node_modules\n', 'package.json': '{}\n', ...files });
    this.#write();
  }

  /** The source files that there are now, from the project's root. */
  get sources() {
    return Object.keys(this.#written).filter((name) => /^src\/.*(?<!\.d)\.ts$/.test(name));
  }

  /** Make one random edit, and return what it was. */
  edit() {
    if (this.#sound && this.#pick([true, true, false])) {
      [this.#state, this.#sound] = [this.#sound, undefined];
      this.#write();
      return 'undo the edits that may have brought errors';
    }
    const isRisky = this.#pick([true, false]);
    if (isRisky) this.#sound ??= structuredClone(this.#state);
    const edits = isRisky ? this.#riskyEdits() : this.#safeEdits();
    const name = this.#pick(Object.keys(edits));
    edits[name](this.#state, this.#pick(this.#state.modules));
    this.#write();
    return name;
  }

  #safeEdits() {
    return {
      'change a comment': (_, module) => module.comment++,
      'change the body of a function': (_, module) => module.body++,
      'add a file': () => this.#addModule(this.#pick(Object.keys(SOURCES))),
      'rename a file and its imports': ({ modules }, module) => {
        const file = `renamed${this.#counter++}`;
        for (const other of modules) if (other.imports === module.file) other.imports = file;
        module.file = file;
      },
      'upgrade a package': (state) => state.packageVersion++,
      "edit the tool's config": (state) => {
        state.config = (state.config + 1) % this.#configs.length;
      },
      'switch branch': () => {
        const left = this.#sound ?? this.#state;
        [this.#state, this.#otherBranch, this.#sound] = [this.#otherBranch, left, undefined];
        // Git makes new files in place of the old ones.
        for (const name of this.sources) fs.rmSync(this.#repo.path(name));
        for (const name of this.sources) delete this.#written[name];
      },
    };
  }

  #riskyEdits() {
    const other = (type) => this.#pick(TYPES.filter((candidate) => candidate !== type));
    const retype =
      (source) =>
      ({ types }) =>
        (types[source] = other(types[source]));
    return {
      'change a declared type that others use': (_, module) => (module.type = other(module.type)),
      'change an inferred type that others use': (_, module) => {
        module.inferred = other(module.inferred);
      },
      'change a type behind a barrel file': retype('barrel'),
      'change a global declaration': retype('global'),
      'change a module augmentation': retype('augmentation'),
      'upgrade a package to other types': (state) => {
        retype('package')(state);
        state.packageVersion++;
      },
      'make a mistake in a body': (_, module) => (module.hasMistake = true),
      'delete a file': (state, module) => {
        if (state.modules.length > 2) state.modules = state.modules.filter((m) => m !== module);
      },
      'rename a file and not its imports': (_, module) => (module.file = `moved${this.#counter++}`),
      'add a file that is found first': (state) => (state.isShadowed = !state.isShadowed),
      'edit paths': (state) => {
        state.aliasFolder = state.aliasFolder === 'first' ? 'second' : 'first';
      },
      'edit tsconfig': ({ settings }) => {
        const name = this.#pick(Object.keys(SETTINGS));
        settings[name] = SETTINGS[name].find((value) => value !== settings[name]);
      },
    };
  }

  #addModule(source) {
    const { modules } = this.#state;
    const imports = modules.length > 0 ? this.#pick(modules).file : undefined;
    const file = `module${this.#counter++}`;
    const types = { type: 'number', inferred: 'number' };
    modules.push({ file, imports, source, ...types, comment: 0, body: 0, hasMistake: false });
  }

  // Only what differs is written, as an editor or git would do.
  #write() {
    const files = {
      ...filesOf(this.#state, this.#compilerOptions),
      ...this.#configs[this.#state.config],
    };
    for (const name of Object.keys(this.#written)) {
      if (!(name in files)) fs.rmSync(this.#repo.path(name), { force: true });
    }
    for (const [name, text] of Object.entries(files)) {
      if (this.#written[name] === text && fs.existsSync(this.#repo.path(name))) continue;
      fs.mkdirSync(path.dirname(this.#repo.path(name)), { recursive: true });
      fs.writeFileSync(this.#repo.path(name), text);
    }
    this.#written = files;
  }
}

function filesOf(state, extraOptions) {
  const { modules, types, settings, aliasFolder, packageVersion, isShadowed } = state;
  const compilerOptions = {
    module: 'esnext',
    moduleResolution: 'bundler',
    lib: ['es2020'],
    types: [],
    skipLibCheck: true,
    paths: { '@app/*': [`./src/${aliasFolder}/*`] },
    ...settings,
    ...extraOptions,
  };
  const manifest = { name: 'shapes', version: `1.${packageVersion}.0`, types: 'index.d.ts' };
  return {
    'tsconfig.json': `${JSON.stringify({ compilerOptions, include: ['src'] }, null, 2)}\n`,
    'node_modules/shapes/package.json': `${JSON.stringify(manifest)}\n`,
    'node_modules/shapes/index.js': 'exports.measure = () => 1;\nexports.options = {};\n',
    'node_modules/shapes/index.d.ts': lines(
      `export declare function measure(): ${types.package};`,
      `export interface Options { since${packageVersion}?: true }`,
      'export declare const options: Options;',
    ),
    'src/globals.d.ts': `declare const BUILD: ${types.global};\n`,
    'src/augment.ts': lines(
      "import 'shapes';",
      `declare module 'shapes' { interface Options { added: ${types.augmentation} } }`,
    ),
    'src/first/settings.ts': 'export const setting: number = 1;\n',
    'src/second/settings.ts': "export const setting: string = 'one';\n",
    'src/barrel.ts': "export * from './shared';\n",
    'src/shared/index.ts': sharedModule(types.barrel),
    ...(isShadowed && { 'src/shared.ts': sharedModule('string') }),
    ...Object.fromEntries(modules.map((module) => [`src/${module.file}.ts`, textOf(module)])),
  };
}

function sharedModule(type) {
  return lines(
    `interface Shared { id: ${type} }`,
    `export function shared(): Shared { return { id: ${SAMPLES[type]} }; }`,
  );
}

function textOf({ imports, source, type, inferred, comment, body, hasMistake }) {
  return lines(
    `// Edit ${comment}`,
    SOURCES[source].imports,
    imports && `import * as other from './${imports}';`,
    `export function declared(): ${type} { return ${SAMPLES[type]}; }`,
    `export function inferred() { return ${SAMPLES[inferred]}; }`,
    `export const passedOn = () => ${imports ? 'other.inferred()' : '1'};`,
    'export function total(): number {',
    `  const parts: number[] = [${body}, ${SOURCES[source].value}];`,
    imports && '  parts.push(other.declared(), other.passedOn());',
    hasMistake && "  parts.push(Promise.resolve('one'));",
    `  return ${body % 3 === 2 ? 'parts[0]' : 'parts.length'};`,
    '}',
  );
}

function lines(...texts) {
  return `${texts.filter(Boolean).join('\n')}\n`;
}
