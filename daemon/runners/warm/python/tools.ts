/** What is known of a tool, beyond what the server finds out. Any other tool is kept warm too. */
export interface KnownPythonTool {
  /** Its package's name as installers spell it in a folder's name. */
  distribution: string;
  /** Modules that it imports only once it is at work. */
  preload?: readonly string[];
  /** Entry point groups from which it loads every plugin. */
  plugins?: readonly string[];
}

const HOOKS = `check-ast check-builtin-literals check-docstring-first debug-statement-hook
  double-quote-string-fixer name-tests-test requirements-txt-fixer check-yaml check-json check-toml
  check-xml pretty-format-json end-of-file-fixer trailing-whitespace-fixer mixed-line-ending
  check-merge-conflict check-added-large-files check-case-conflict detect-private-key`.split(/\s+/);

/** None of these prompts through another program, or writes files from its compiled parts. */
export const KNOWN_PYTHON_TOOLS: Readonly<Record<string, KnownPythonTool>> = {
  black: { distribution: 'black', preload: ['black.concurrency'] },
  isort: { distribution: 'isort' },
  flake8: { distribution: 'flake8', plugins: ['flake8.extension', 'flake8.report'] },
  pylint: { distribution: 'pylint', preload: ['pylint.lint'] },
  mypy: { distribution: 'mypy' },
  codespell: { distribution: 'codespell' },
  yamllint: { distribution: 'yamllint' },
  pyupgrade: { distribution: 'pyupgrade' },
  autoflake: { distribution: 'autoflake' },
  pyflakes: { distribution: 'pyflakes' },
  pycodestyle: { distribution: 'pycodestyle' },
  ...Object.fromEntries(HOOKS.map((name) => [name, { distribution: 'pre_commit_hooks' }])),
};
