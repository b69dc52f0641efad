import fs from 'node:fs';
import path from 'node:path';
import { LRUCache } from 'lru-cache';
import type { RunContext } from '../../system/context.js';
import { Inputs } from '../../system/inputs.js';
import { simpleCommand } from './shell.js';

/** A command with its wrapper taken off. */
export interface Invocation {
  /** The program as it was written: a name, a path, or a Python module. */
  program: string;
  /** The last part of `program`. Undefined if a script in package.json is run instead. */
  name: string | undefined;
  args: string[];
  wrapper?: Wrapper;
  /** The wrapper's own words, such as `npx --no --`. */
  prefix: string[];
  /** The shell that was to run it. */
  shell?: string;
}

export type Wrapper =
  'npm' | 'pnpm' | 'yarn' | 'bun' | 'python' | 'python-manager' | 'uvx' | 'bundler';

interface WrapperForm {
  wrapper: Wrapper;
  /** Matches the wrapper's words, each followed by a space. */
  words: RegExp;
  /** A script of the same name in package.json is run instead of the tool. */
  prefersScripts?: boolean;
}

const FORMS: readonly WrapperForm[] = [
  { wrapper: 'npm', words: /^npx (?:(?:--no-install|--yes|-y|--offline) )*(?:(?:--no )?-- )?/ },
  // Without `--`, npm takes the tool's flags for its own.
  { wrapper: 'npm', words: /^npm (?:exec|x) (?:(?:--no|--yes|-y|--offline) )*-- / },
  { wrapper: 'pnpm', words: /^pnpm exec (?:-- )?/ },
  { wrapper: 'pnpm', words: /^pnpm /, prefersScripts: true },
  { wrapper: 'yarn', words: /^yarn (?:(?:-s|--silent) )?(?:run )?/, prefersScripts: true },
  { wrapper: 'bun', words: /^(?:bunx|bun x) / },
  { wrapper: 'python', words: /^python[\d.]* -m / },
  // A plain `uv run` may rewrite uv.lock.
  { wrapper: 'python-manager', words: /^uv run (?:(?:--frozen|--locked|--no-sync) )+(?:-- )?/ },
  { wrapper: 'python-manager', words: /^(?:poetry|pdm) run / },
  { wrapper: 'uvx', words: /^uvx / },
  { wrapper: 'bundler', words: /^bundle exec / },
];

/** The first word of any of those. */
const WRAPPER_NAME = /^(?:npx|npm|pnpm|yarn|bunx?|python[\d.]*|uvx?|poetry|pdm|bundle)$/;
const LONGEST_PREFIX = 6;

/** Goes by the words alone. `isRealTool` says whether the name that it finds can be believed. */
export function unwrap(context: Pick<RunContext, 'cwd'>, argv: readonly string[]): Invocation {
  const words = simpleCommand(argv);
  const [first = '', ...rest] = words;
  const shell = first === argv[0] ? undefined : argv[0];
  const bare = { program: first, name: path.basename(first), args: rest, prefix: [], shell };
  if (!WRAPPER_NAME.test(bare.name)) return bare;
  const opening = [bare.name, ...rest.slice(0, LONGEST_PREFIX)]
    .map((word) => `${word.replaceAll(' ', '_')} `)
    .join('');
  for (const { wrapper, words: pattern, prefersScripts } of FORMS) {
    const count = pattern.exec(opening)?.[0].trim().split(' ').length;
    if (count === undefined) continue;
    const [program = '', ...args] = words.slice(count);
    const name =
      prefersScripts && hasScript(context.cwd, program) ? undefined : path.basename(program);
    return { program, name, args, wrapper, prefix: words.slice(0, count), shell };
  }
  return bare;
}

const scriptsByFolder = new LRUCache<string, { inputs: Inputs; names?: Set<string> }>({ max: 64 });

function hasScript(cwd: string, name: string): boolean {
  let scripts = scriptsByFolder.get(cwd);
  if (!scripts?.inputs.unchanged()) {
    const inputs = new Inputs();
    scripts = { inputs, names: readScriptNames(cwd, inputs) };
    scriptsByFolder.set(cwd, scripts);
  }
  return scripts.names?.has(name) ?? true;
}

function readScriptNames(folder: string, inputs: Inputs): Set<string> | undefined {
  const file = path.join(folder, 'package.json');
  if (!inputs.watch(file)) {
    const parent = path.dirname(folder);
    return parent === folder ? undefined : readScriptNames(parent, inputs);
  }
  try {
    const { scripts } = JSON.parse(fs.readFileSync(file, 'utf8')) as { scripts?: object };
    return new Set(Object.keys(scripts ?? {}));
  } catch {
    return undefined;
  }
}
