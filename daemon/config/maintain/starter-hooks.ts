import path from 'node:path';
import type { RepoContext } from '../../git/repository.js';
import { findExecutable } from '../../system/executables.js';
import { textIfPresent } from '../../system/reading.js';

type Value = string | boolean | string[];

export interface StarterHook {
  id: string;
  /** Why it is in the config. */
  comment?: string;
  fields?: Record<string, Value>;
}

export interface Survey {
  /** From pre-commit-hooks, and all built in. */
  common: StarterHook[];
  /** The project's own tools. */
  local: StarterHook[];
}

const SCRIPTS = ['javascript', 'jsx', 'ts', 'tsx'];
// Not check-ast, with which the first commit would need a clone and an install.
const PARSE_PYTHON =
  "import ast, sys; sys.tracebacklimit = 0; [ast.parse(open(f, 'rb').read(), f) for f in sys.argv[1:]]";

/** Hooks that suit the languages and tools of a repository with these files. */
export function surveyRepository(context: RepoContext, files: readonly string[]): Survey {
  const has = (pattern: RegExp): boolean => files.some((file) => pattern.test(file));
  const read = (name: string): string => textIfPresent(path.join(context.repo.root, name));
  const uses = (name: string, config: RegExp): boolean =>
    read('package.json').includes(`"${name}":`) || has(config);
  // npx also finds a tool that is installed globally, and with `--no` fetches none.
  const node = (tool: string): string =>
    has(/^\.pnp\.cjs$/) ? `yarn ${tool}` : `npx --no -- ${tool}`;
  const hook = (id: string, comment: string, fields: Record<string, Value>): StarterHook => ({
    id,
    comment,
    fields: { name: id, language: 'system', ...fields },
  });
  // A tool that is not on PATH gets an environment of its own.
  const pythonTool = (entry: string): Record<string, Value> => {
    const [tool = ''] = entry.split(' ');
    return {
      entry,
      types_or: ['python', 'pyi'],
      require_serial: true,
      ...(!findExecutable(context, tool) && {
        language: 'python',
        additional_dependencies: [tool],
      }),
    };
  };
  const ruff = (command: string): Record<string, Value> =>
    pythonTool(`ruff ${command} --force-exclude`);
  const configures = (tool: string, ownFile?: RegExp): boolean =>
    (ownFile !== undefined && has(ownFile)) ||
    new RegExp(`^\\[+tool\\.${tool}[.\\]]`, 'm').test(read('pyproject.toml')) ||
    ['setup.cfg', 'tox.ini'].some((name) =>
      new RegExp(`^\\[(tool:)?${tool}[-:\\]]`, 'm').test(read(name)),
    );
  const usesBlack = configures('black');
  const usesRuff = configures('ruff', /^\.?ruff\.toml$/);

  return {
    common: present([
      {
        id: 'trailing-whitespace',
        fields: has(/\.md$/) ? { args: ['--markdown-linebreak-ext=md'] } : undefined,
      },
      ...[
        'end-of-file-fixer',
        'check-merge-conflict',
        'check-added-large-files',
        'detect-private-key',
      ].map((id) => ({ id })),
      has(/\.ya?ml$/) && { id: 'check-yaml', fields: { args: ['--allow-multiple-documents'] } },
      has(/\.json$/) && {
        id: 'check-json',
        comment: 'The files left out may hold comments.',
        fields: { exclude: '(^|/)(\\.vscode/|\\.devcontainer|[tj]sconfig[^/]*$)' },
      },
      has(/\.toml$/) && { id: 'check-toml' },
    ]),
    local: present([
      uses('eslint', /^(eslint\.config\.|\.eslintrc)/) &&
        hook('eslint', 'Lints scripts, and fixes what it can.', {
          entry: `${node('eslint')} --fix`,
          types_or: SCRIPTS,
        }),
      uses('prettier', /^(prettier\.config\.|\.prettierrc)/) &&
        hook('prettier', 'Formats every kind of file that it knows.', {
          entry: `${node('prettier')} --write --list-different --ignore-unknown`,
          types: ['text'],
        }),
      usesRuff && hook('ruff-check', 'Lints Python, and fixes what it can.', ruff('check --fix')),
      configures('isort', /^\.isort\.cfg$/) &&
        hook('isort', 'Sorts imports.', pythonTool('isort --filter-files')),
      usesRuff && !usesBlack && hook('ruff-format', 'Formats Python.', ruff('format')),
      usesBlack && hook('black', 'Formats Python.', pythonTool('black')),
      configures('flake8', /^\.flake8$/) &&
        hook('flake8', 'Lints Python.', { ...pythonTool('flake8'), types_or: ['python'] }),
      configures('mypy', /^\.?mypy\.ini$/) &&
        // In an environment of its own, it cannot see the project's dependencies.
        hook(
          'mypy',
          'Checks types.',
          pythonTool(findExecutable(context, 'mypy') ? 'mypy' : 'mypy --ignore-missing-imports'),
        ),
      has(/\.py$/) &&
        !usesRuff &&
        !usesBlack &&
        findExecutable(context, 'python3') !== undefined &&
        hook('python-syntax', 'Python files must parse.', {
          entry: `python3 -c "${PARSE_PYTHON}"`,
          types: ['python'],
        }),
      has(/(^|\/)go\.mod$|\.go$/) &&
        hook('gofmt', 'Formats Go.', {
          entry: 'gofmt -l -w',
          types: ['go'],
          exclude: '(^|/)vendor/',
        }),
      has(/^Cargo\.toml$/) &&
        hook('cargo-fmt', 'Formats Rust.', {
          entry: 'cargo fmt --all',
          types: ['rust'],
          pass_filenames: false,
        }),
      uses('@commitlint/cli', /^(commitlint\.config\.|\.commitlintrc)/) &&
        hook('commitlint', 'Checks the commit message.', {
          entry: `${node('commitlint')} --edit`,
          stages: ['commit-msg'],
        }),
    ]),
  };
}

function present(hooks: (StarterHook | false)[]): StarterHook[] {
  return hooks.filter((hook) => hook !== false);
}
