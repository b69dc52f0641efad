import fs from 'node:fs';
import path from 'node:path';
import { decodeText } from '../../files/text.js';
import { errorCode, errorMessage, isMissing } from '../../system/errors.js';
import { statOrNothing, type Inputs } from '../../system/inputs.js';
import { LIMITS } from '../../system/limits.js';
import { enforceLimits, SyntaxFault, tooDeep, type SourceNode } from './node.js';
import { ConfigError, Place, type SourceFile } from './place.js';

export type Syntax = 'yaml' | 'toml' | 'json';

const PARSERS: Record<Syntax, () => Promise<{ parse(text: string): SourceNode }>> = {
  yaml: () => import('./yaml.js'),
  toml: () => import('./toml.js'),
  json: () => import('./json.js'),
};

/** Parse a file, in the syntax its extension names unless told. `name` is for messages. */
export function readDocument(
  file: string,
  name: string,
  options: { inputs?: Inputs; syntax?: Syntax } = {},
): Promise<Place> {
  options.inputs?.watch(file);
  return parseDocument(readText(file, name), name, options.syntax ?? syntaxOf(file));
}

export function syntaxOf(file: string): Syntax {
  const extension = path.extname(file).toLowerCase();
  return extension === '.toml' ? 'toml' : /^\.jsonc?$/.test(extension) ? 'json' : 'yaml';
}

/** A config file's text, whatever encoding it was saved in. */
export function readText(file: string, name: string): string {
  const stat = statOrNothing(file);
  if (stat && !stat.isFile()) {
    throw new ConfigError(`${name} is not a file.`, { remedy: 'Name the config file itself.' });
  }
  if (stat && stat.size > LIMITS.configBytes) {
    throw new ConfigError(`${name} is over ${LIMITS.configBytes >> 20} MiB, too large a config.`, {
      remedy: 'Check that it is the right file.',
    });
  }
  return decodeText(readBytes(file, name), name);
}

function readBytes(file: string, name: string): Buffer {
  try {
    return fs.readFileSync(file);
  } catch (error) {
    if (isMissing(error)) {
      throw new ConfigError(`${name} does not exist.`, { remedy: 'Check the path, or create it.' });
    }
    throw new ConfigError(`${name} cannot be read: ${errorCode(error) ?? errorMessage(error)}.`, {
      remedy: 'Check its owner and permissions.',
      cause: error,
    });
  }
}

export async function parseDocument(text: string, name: string, syntax: Syntax): Promise<Place> {
  const lines = [0, ...[...text.matchAll(/\r\n?|\n/g)].map((end) => end.index + end[0].length)];
  return parseSource({ name, text, lines }, syntax);
}

/** For a config that a program computed, and that therefore has no lines. */
export function documentOf(value: unknown, name: string): Promise<Place> {
  return parseSource({ name, text: JSON.stringify(value ?? null), lines: [] }, 'json');
}

async function parseSource(file: SourceFile, syntax: Syntax): Promise<Place> {
  const { parse } = await PARSERS[syntax]();
  try {
    // A lone CR ends a line too. Replacing it keeps every offset.
    const root = parse(file.text.replace(/\r(?!\n)/g, '\n'));
    enforceLimits(root);
    return new Place(file, root);
  } catch (error) {
    const fault = error instanceof RangeError ? tooDeep(0) : error;
    if (!(fault instanceof SyntaxFault)) throw error;
    throw explain(file, fault, syntax);
  }
}

/** What parsers stumble over without naming it. */
const STUMBLES: [pattern: RegExp, problem: string, remedy: string, only?: Syntax][] = [
  [/^([<=>])\1{6}(?: |\r?$)/m, 'a merge conflict is unresolved.', 'Resolve it.'],
  [/^```/m, 'this line is Markdown.', 'Remove the ``` lines around the config.'],
  [/^[^#"'\n]*\u00a0/m, 'this line holds a no-break space.', 'Replace it with an ordinary one.'],
  [/^ *\t[ \t]*[^\s#]/m, 'this line is indented with a tab.', 'Indent with spaces.', 'yaml'],
];

function explain(file: SourceFile, fault: SyntaxFault, syntax: Syntax): ConfigError {
  const at = (offset: number): Place => new Place(file, undefined, '', offset);
  const line = file.lines.findLastIndex((start) => start <= fault.offset);
  const from = file.lines[line - 1] ?? 0;
  const nearby = file.text.slice(from, file.lines[line + 2]);
  for (const [pattern, problem, remedy, only = syntax] of STUMBLES) {
    const found = nearby.search(pattern);
    if (found >= 0 && only === syntax) return at(from + found).error(problem, remedy);
  }
  const remedy = fault.remedy ?? 'Correct that line, or the one before it.';
  return at(fault.offset).error(fault.message, remedy);
}
