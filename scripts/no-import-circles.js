// An ESLint rule. eslint-plugin-import's no-cycle passes over imports of types, which tie two files
// together for a reader as much as any other.
import fs from 'node:fs';
import path from 'node:path';
import ts from 'typescript';

const imports = new Map();

export const noImportCircles = {
  meta: {
    type: 'problem',
    schema: [],
    messages: { circle: 'These files import each other in a circle: {{files}}.' },
  },
  create: ({ filename, sourceCode, report }) => ({
    Program() {
      for (const { file, position } of importsIn(filename, sourceCode.text)) {
        const route = routeBetween(file, filename);
        if (!route) continue;
        const names = [filename, ...route].map((each) => path.relative('.', each));
        const loc = sourceCode.getLocFromIndex(position);
        report({ loc, messageId: 'circle', data: { files: names.join(' → ') } });
      }
    },
  }),
};

/** The shortest chain of imports that leads from one file to another, if there is one. */
function routeBetween(from, to) {
  const routes = new Map([[from, [from]]]);
  for (const [file, route] of routes) {
    if (file === to) return route;
    for (const next of importsOf(file)) if (!routes.has(next)) routes.set(next, [...route, next]);
  }
  return undefined;
}

// An editor keeps ESLint running, so what is remembered of a file holds only until it changes.
function importsOf(file) {
  const stamp = fs.statSync(file, { throwIfNoEntry: false })?.ctimeMs;
  if (stamp === undefined) return [];
  if (imports.get(file)?.stamp !== stamp) {
    const files = importsIn(file, fs.readFileSync(file, 'utf8')).map((each) => each.file);
    imports.set(file, { stamp, files });
  }
  return imports.get(file).files;
}

/** Static, dynamic and type imports, and re-exports, of our own files. */
function importsIn(importer, text) {
  return ts
    .preProcessFile(text)
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName, pos }) => ({
      file: path.resolve(path.dirname(importer), fileName.replace(/js$/, 'ts')),
      position: pos,
    }));
}
