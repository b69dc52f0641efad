// hk has type names of its own, fewer than pre-commit's and not the same.

import fs from 'node:fs';
import path from 'node:path';
import { InputFile } from '../../builtins/input-file.js';
import { lstatOrNothing, statOrNothing } from '../../system/inputs.js';

/** `names: types`. Those that are not `binary` are also `text`. */
const BY_EXTENSION = table(`
  py pyw: python; pyi: python pyi; js mjs cjs: javascript; jsx: javascript jsx;
  ts mts cts: typescript; tsx: typescript tsx; rs: rust; go: go; rb: ruby; php: php; java: java;
  kt kts: kotlin; swift: swift; c: c; h: c header; cpp cc cxx c++: c++; hpp hxx h++: c++ header;
  cs: csharp; lua: lua; sh bash: shell bash; zsh: shell zsh; fish: shell fish;
  json: json; json5: json json5; jsonc: json jsonc; yaml yml: yaml; toml: toml; xml: xml; csv: csv;
  pkl: pkl; md markdown: markdown; rst: rst; adoc: asciidoc; html htm: html; css: css;
  scss: css scss; sass: css sass; less: css less; ini cfg conf: ini; svg: image svg xml;
  png: binary image png; jpg jpeg: binary image jpeg; gif: binary image gif;
  webp: binary image webp; zip: binary archive zip; tar: binary archive tar;
  gz gzip: binary archive gzip; bz2: binary archive bzip2; xz: binary archive xz; pdf: binary pdf`);
const BY_NAME = table(`
  dockerfile: dockerfile; makefile: makefile; rakefile: ruby rakefile; gemfile: ruby;
  cargo.toml cargo.lock: toml rust; package.json package-lock.json: json javascript;
  go.mod go.sum: go`);
const BY_INTERPRETER = table(`
  python: python; node: javascript node; ruby: ruby; sh dash: shell sh; bash: shell bash;
  zsh: shell zsh; fish: shell fish; perl: perl; php: php`);

export const FILE_TYPES: ReadonlySet<string> = new Set([
  ...['text', 'executable', 'symlink'],
  ...[BY_EXTENSION, BY_NAME, BY_INTERPRETER].flatMap((types) => [...types.values()].flat()),
]);

const SNIFF_BYTES = 8192;

export function typesOf(file: string): string[] {
  const isLink = lstatOrNothing(file)?.isSymbolicLink();
  const isExecutable = ((statOrNothing(file)?.mode ?? 0) & 0o111) !== 0;
  const name = path.basename(isLink ? fs.readlinkSync(file) : file);
  const types = [
    ...(BY_NAME.get(name.replace(/^([Dd]ockerfile).*/s, '$1').toLowerCase()) ?? []),
    ...(BY_EXTENSION.get(path.extname(name).slice(1).toLowerCase()) ?? []),
  ];
  if (isExecutable || (types.length === 0 && !isLink)) types.push(...interpreterTypes(file));
  if (!types.includes('binary')) {
    types.push(types.length === 0 && isBinary(file) ? 'binary' : 'text');
  }
  return [...types, ...(isLink ? ['symlink'] : []), ...(isExecutable ? ['executable'] : [])];
}

export function isBinary(file: string): boolean {
  return headOf(file).includes('\0');
}

function interpreterTypes(file: string): string[] {
  const [, program = ''] = /^#![ \t]*(?:\S*\/env +)?(\S+)/.exec(headOf(file)) ?? [];
  return BY_INTERPRETER.get(path.basename(program).replace(/^(python|node|ruby).*/, '$1')) ?? [];
}

/** A file that cannot be read counts as text, so that its tool gets to say what is wrong. */
function headOf(file: string): string {
  try {
    return new InputFile({ path: file }, '').slice(0, SNIFF_BYTES);
  } catch {
    return '';
  }
}

function table(rows: string): Map<string, string[]> {
  return new Map(
    rows.split(';').flatMap((row) => {
      const [names = [], types = []] = row.split(':').map((side) => side.trim().split(/\s+/));
      return names.map((name) => [name, types]);
    }),
  );
}
