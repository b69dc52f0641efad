import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';
import { noImportCircles } from './scripts/no-import-circles.js';

// Each folder of daemon/ may import only those after it.
const LAYERS = [
  'cli',
  'editors',
  'server',
  'report',
  'background',
  'engine',
  'results',
  'config',
  'runners',
  'workspace',
  'builtins',
  'languages',
  'toolchains',
  'store',
  'files',
  'git',
  'system',
];

function forbidImports(folders, message) {
  const path = `/^(\\.\\.\\u002F)+(${folders.join('|')})\\u002F/`;
  const nodes =
    ':matches(ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration)';
  return {
    'no-restricted-syntax': ['error', { selector: `${nodes}[source.value=${path}]`, message }],
  };
}

const fromContext = 'A run owns its context: take this from the RunContext.';

export default defineConfig(
  { ignores: ['dist', '.cache'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { curly: ['error', 'multi-line'] } },
  {
    files: ['**/*.ts', '**/*.cts'],
    extends: [tseslint.configs.strict],
    plugins: { hookd: { rules: { 'no-import-circles': noImportCircles } } },
    rules: {
      'hookd/no-import-circles': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      'no-restricted-properties': [
        'error',
        { object: 'process', property: 'env', message: fromContext },
        { object: 'process', property: 'cwd', message: fromContext },
        { object: 'process', property: 'umask', message: fromContext },
      ],
    },
  },
  {
    files: ['**/*.ts'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': 'error',
    },
  },
  // Entry points: the only files that read the process's own environment and directory.
  { files: ['daemon/**/{main,*-main}.ts'], rules: { 'no-restricted-properties': 'off' } },
  ...LAYERS.slice(1).map((layer, index) => ({
    files: [`daemon/${layer}/**`],
    rules: forbidImports(LAYERS.slice(0, index + 1), 'Imports point down the layers, never up.'),
  })),
  {
    files: ['api-schema/**'],
    rules: forbidImports(['daemon'], 'api-schema imports nothing else of ours.'),
  },
);
