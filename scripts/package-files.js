// dist/ has every module, for the tests. The package needs only what its entry points reach.
import fs from 'node:fs';
import path from 'node:path';

const TYPES = 'daemon/editors/client/main.d.ts';
const IMPORT = /\b(?:from|import) ?\(?['"](\.\.?\/[^'"]+)\.js['"]/g;
/** A module that is started as a program, or read as a file. */
const BESIDE = /new URL\('([^']+\.js)', import\.meta\.url\)/g;

/** Writes dist/.npmignore. */
export function ignoreUnreachable() {
  const modules = fs
    .readdirSync('dist', { recursive: true })
    .map((file) => file.replaceAll(path.sep, '/'))
    .filter((file) => /\.(js|d\.ts)$/.test(file));
  const named = (file, pattern, ending = '') =>
    [...fs.readFileSync(`dist/${file}`, 'utf8').matchAll(pattern)].map(([, name]) =>
      path.posix.join(file, '..', name + ending),
    );
  const reached = new Set([
    TYPES,
    ...modules.filter((file) => file.endsWith('/main.js')),
    ...modules.flatMap((file) => named(file, BESIDE)),
  ]);
  for (const file of reached) {
    const ending = file.endsWith('.d.ts') ? '.d.ts' : '.js';
    for (const other of named(file, IMPORT, ending)) {
      if (modules.includes(other)) reached.add(other);
    }
  }
  const ignored = modules.filter((file) => !reached.has(file));
  fs.writeFileSync('dist/.npmignore', ignored.map((file) => `/${file}\n`).join(''));
}
