const PLUGIN =
  /(?:^|\/)(?:(?:eslint|prettier|commitlint)-plugin(?:-|$)|eslint-import-resolver-|stylelint-(?!config)|markdownlint-rule)/;

// Widely used plugins whose rules judge a file by that file and by what they read from disk.
// They are large, and stay loaded for as long as what they have read stays the same.
const STATELESS = new Set([
  ...`astro es-x jest jsdoc jsx-a11y n node playwright prettier promise react react-hooks
    react-refresh regexp security simple-import-sort svelte testing-library unicorn unused-imports
    vue perfectionist`
    .split(/\s+/)
    .map((name) => `eslint-plugin-${name}`),
  ...['@typescript-eslint', '@stylistic', '@vitest', '@angular-eslint'].map(
    (scope) => `${scope}/eslint-plugin`,
  ),
  '@next/eslint-plugin-next',
  '@eslint-community/eslint-plugin-eslint-comments',
  'stylelint-scss',
  'stylelint-order',
]);

// The import plugins keep part of what they have learned about the project in these.
const HOLDS_PLUGIN_STATE = /^(?:eslint-module-utils|eslint-import-context)$/;

const PARSER_MODULE = /\/node_modules\/@typescript-eslint\/typescript-estree\/dist\/(.*)\.js$/;

// These turn one syntax tree into another. They are most of the parser's code, and keep nothing.
const PURE_PARSER_MODULE =
  /^(?:ast-converter|convert|convert-comments|check-[\w-]+|get(?:Modifiers|ImportClause\w+)|node-utils|simple-traverse|version|version-check|(?:jsx|ts-estree)\/.*)$/;

/** Whether a package is one that a tool looks up in each run, because a config names it. */
export function isNamedByConfig(name: string): boolean {
  return PLUGIN.test(name) || /(?:^|\/)(?:\w+-)?config(?:-|$)/.test(name);
}

/** Whether a package is a plugin, or part of one, that might remember one run's files in the next. */
export function isReloadedPlugin(name: string): boolean {
  return (PLUGIN.test(name) && !STATELESS.has(name)) || HOLDS_PLUGIN_STATE.test(name);
}

/** Whether a file is one of those in which typescript-eslint's parser may keep its programs. */
export function isRenewedParserModule(file: string): boolean {
  const module = PARSER_MODULE.exec(file)?.[1];
  return module !== undefined && !PURE_PARSER_MODULE.test(module);
}
