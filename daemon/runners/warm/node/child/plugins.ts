const PLUGIN =
  /(?:^|\/)(?:(?:eslint|prettier|commitlint)-plugin(?:-|$)|stylelint-(?!config)|markdownlint-rule)/;

// Widely used plugins whose rules judge a file by that file and by what they read from disk.
// They are large, and stay loaded.
const STATELESS = new Set([
  ...`astro es-x import jest jsdoc jsx-a11y n node playwright promise react react-hooks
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

/** Whether a package is one that a tool looks up in each run, because a config names it. */
export function isNamedByConfig(name: string): boolean {
  return PLUGIN.test(name) || /(?:^|\/)(?:\w+-)?config(?:-|$)/.test(name);
}

/** Whether a package is a plugin that might remember one run's files in the next. */
export function isUnknownPlugin(name: string): boolean {
  return PLUGIN.test(name) && !STATELESS.has(name);
}
