import Module from 'node:module';
import { pathToFileURL } from 'node:url';
import { types } from 'node:util';
import { aroundCompile } from './common-js.js';

/**
 * `require` of an ES module asks no hook for its URL, and so would always get the first copy.
 * Make it go through a module of one line that imports the file, and so gets the current copy.
 */
export function renameRequiredEsModules(copyOf: (file: string) => string | undefined): void {
  const esModules = new Set<string>();
  let count = 0;
  aroundCompile(({ module, source, file, format }, compile) => {
    const isEsModule = format === 'module' || esModules.has(file);
    if (!isEsModule || copyOf(file) === undefined) {
      const result = compile(module, source, file);
      // Node finds out by its syntax that a file is an ES module, where nothing else says so.
      const isNamespace = types.isModuleNamespaceObject(module.exports);
      if (isNamespace && /^\s*(?:import|export)\b/m.test(source)) esModules.add(file);
      return result;
    }
    const from = `from ${JSON.stringify(pathToFileURL(file).href)};`;
    const evaluate = (text: string): unknown => {
      const go = new Module(`${file}.${++count}.mjs`);
      compile(go, text, go.id, 'module');
      return go.exports;
    };
    const { all } = evaluate(`export * as all ${from}`) as { all: object };
    const defaultExport = 'default' in all ? `export { default } ${from}` : '';
    module.exports = evaluate(`export * ${from} ${defaultExport}`);
    return undefined;
  });
}
