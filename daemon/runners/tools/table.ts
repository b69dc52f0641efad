// What well-known tools do to the work tree. Flags are separated by spaces, and one that takes a
// value ends in `=`.

export interface KnownTool {
  /** What it does when no flag says otherwise. A tool whose config can turn fixing on `writes`. */
  effect: 'reads' | 'writes' | 'unknown';
  /** Its verdict on a file can depend on the content of other source files. */
  readsOtherFiles?: boolean;
  /** How the name ends of a cache that it may write even when it only reads. Some projects track it. */
  cache?: string;
  /** Flags that make it fix the files it is given. */
  writes?: string;
  /** Flags that make it change nothing, whatever its config says. */
  reads?: string;
  /** Flags that leave its effect alone. Any flag in none of these lists makes it unknown. */
  neutral?: string;
  /**
   * In place of `neutral`, for a tool that cannot fix: the only flags that make it write, which
   * it does to a report or some other file that it was not given.
   */
  unsafe?: string;
}

const checker = (unsafe = ''): KnownTool => ({ effect: 'reads', unsafe });
const analyser = (unsafe = ''): KnownTool => ({ ...checker(unsafe), readsOtherFiles: true });
const fixer = (neutral = '', reads = ''): KnownTool => ({ effect: 'writes', neutral, reads });

const RUFF = `--config= --isolated --force-exclude --no-force-exclude --exclude= --extend-exclude=
  --line-length= --target-version= --preview --no-preview --no-cache -n --cache-dir= --quiet -q
  --silent -s --verbose -v --respect-gitignore --no-respect-gitignore --output-format=`;

const BIOME: KnownTool = {
  effect: 'reads',
  readsOtherFiles: true,
  writes: '--write --fix --apply --apply-unsafe',
  neutral: `--unsafe --no-errors-on-unmatched --files-ignore-unknown= --colors= --config-path=
    --error-on-warnings --diagnostic-level= --max-diagnostics= --reporter= --verbose`,
};

const TYPESCRIPT: KnownTool = {
  effect: 'unknown',
  readsOtherFiles: true,
  cache: '.tsbuildinfo',
  reads: '--noEmit',
  neutral: `--project= -p= --build -b --incremental -i --composite --force -f --verbose --pretty
    --ignoreConfig --skipLibCheck --strict --allowJs --checkJs --esModuleInterop --isolatedModules
    --resolveJsonModule --noUnusedLocals --noUnusedParameters --noImplicitAny --noErrorTruncation
    --emitDeclarationOnly --declaration --jsx= --target= -t= --module= -m= --moduleResolution=
    --lib= --types=`,
};

const GO_FORMATTER: KnownTool = {
  effect: 'reads',
  writes: '-w',
  neutral: '-l -d -e -s -r= -extra -local= -lang=',
};

const HCL_FORMATTER = fixer('-diff -list= -no-color', '-check');

/** By name, or by name and subcommand. */
export const KNOWN_TOOLS: Readonly<Record<string, KnownTool>> = {
  // JavaScript, CSS and Markdown
  eslint: {
    effect: 'reads',
    readsOtherFiles: true,
    writes: '--fix',
    neutral: `--config= -c= --no-eslintrc --no-config-lookup --ext= --env= --global= --parser=
      --parser-options= --plugin= --rule= --rulesdir= --resolve-plugins-relative-to= --fix-type=
      --fix-dry-run --ignore-path= --ignore-pattern= --no-ignore --quiet --max-warnings= --format=
      -f= --color --no-color --no-inline-config --report-unused-disable-directives
      --report-unused-disable-directives-severity= --report-unused-inline-configs= --cache
      --cache-location= --cache-strategy= --no-error-on-unmatched-pattern --exit-on-fatal-error
      --no-warn-ignored --pass-on-no-patterns --pass-on-unpruned-suppressions --flag=
      --stdin --stdin-filename=`,
  },
  prettier: {
    effect: 'reads',
    writes: '--write -w',
    neutral: `--check -c --list-different -l --ignore-unknown -u --config= --no-config
      --config-precedence= --no-editorconfig --ignore-path= --plugin= --parser= --log-level=
      --loglevel= --cache --cache-location= --cache-strategy= --no-error-on-unmatched-pattern
      --with-node-modules --color --no-color --print-width= --tab-width= --use-tabs --no-semi
      --single-quote --jsx-single-quote --trailing-comma= --prose-wrap= --end-of-line=
      --arrow-parens= --quote-props= --no-bracket-spacing --bracket-same-line --require-pragma
      --stdin-filepath=`,
  },
  stylelint: {
    ...fixer(`--fix --config= -c= --config-basedir= --custom-syntax= --formatter= -f= --quiet -q
      --ignore-path= -i= --ignore-pattern= --allow-empty-input --aei --max-warnings= --mw= --cache
      --cache-location= --cache-strategy= --color --no-color --report-needless-disables --rd
      --quiet-deprecation-warnings --stdin --stdin-filename=`),
  },
  markdownlint: {
    effect: 'reads',
    writes: '--fix -f',
    neutral: `--config= -c= --configPointer= --dot -d --ignore= -i= --ignore-path= -p= --json -j
      --quiet -q --rules= -r= --enable= --disable= --stdin -s`,
  },
  // Its config can turn fixing on, name more files, and have reports written.
  'markdownlint-cli2': {
    effect: 'unknown',
    neutral: '--config= --configPointer= --fix --format --no-globs',
  },
  commitlint: checker(),
  tsc: TYPESCRIPT,
  'vue-tsc': TYPESCRIPT,
  oxlint: {
    effect: 'reads',
    readsOtherFiles: true,
    writes: '--fix --fix-suggestions',
    neutral: '--config= -c= --deny-warnings --max-warnings= --quiet --format= -f= -D= -A= -W=',
  },
  'biome check': BIOME,
  'biome lint': BIOME,
  'biome format': BIOME,
  'biome ci': BIOME,
  cspell: checker(),

  // Python
  black: fixer(
    `--line-length= -l= --target-version= -t= --skip-string-normalization -S --preview --unstable
    --skip-magic-trailing-comma -C --fast --safe --quiet -q --verbose -v --config= --color
    --no-color --exclude= --extend-exclude= --force-exclude= --include= --required-version= --pyi
    --workers= -W= --no-cache`,
    '--check --diff',
  ),
  isort: fixer(
    `--profile= --filter-files --settings-path= --settings-file= --sp= --line-length= -l= --quiet
    -q --color --atomic --skip= --skip-glob= --skip-gitignore --src= --project= -p= --multi-line=
    -m= --force-single-line-imports --sl --trailing-comma --tc --add-import= -a= --py=`,
    '--check --check-only -c --diff',
  ),
  'ruff check': fixer(
    `${RUFF} --fix --no-fix --fix-only --unsafe-fixes --no-unsafe-fixes --show-fixes --select=
    --ignore= --extend-select= --extend-ignore= --fixable= --unfixable= --per-file-ignores=
    --exit-zero -e --exit-non-zero-on-fix --statistics`,
    '--diff',
  ),
  'ruff format': fixer(`${RUFF} --exit-non-zero-on-format`, '--check --diff'),
  pyupgrade: fixer(
    `--py3-plus --py3-only ${[6, 7, 8, 9, 10, 11, 12, 13, 14, 15].map((n) => `--py3${n}-plus`).join(' ')}
    --keep-percent-format --keep-mock --keep-runtime-typing --exit-zero-even-if-changed`,
  ),
  autoflake: fixer(
    `--in-place -i --remove-all-unused-imports --remove-unused-variables --remove-duplicate-keys
    --ignore-init-module-imports --expand-star-imports --quiet`,
  ),
  flake8: checker('--output-file'),
  pyflakes: checker(),
  pycodestyle: checker(),
  pydocstyle: checker(),
  bandit: checker('--output -o'),
  pylint: analyser('--output --output-format -f'),
  mypy: analyser('--junit-xml --install-types --html-report --txt-report --xml-report'),
  pyright: analyser('--createstub'),

  // pre-commit-hooks, where the original runs
  'check-ast': checker(),
  'check-builtin-literals': checker(),
  'check-docstring-first': checker(),
  'check-json': checker(),
  'check-merge-conflict': checker(),
  'check-toml': checker(),
  'check-vcs-permalinks': checker(),
  'check-xml': checker(),
  'check-yaml': checker(),
  'debug-statement-hook': checker(),
  'detect-private-key': checker(),
  'name-tests-test': checker(),
  'double-quote-string-fixer': fixer(),
  'end-of-file-fixer': fixer(),
  'requirements-txt-fixer': fixer(),
  'mixed-line-ending': fixer('--fix= -f='),
  'trailing-whitespace-fixer': fixer('--markdown-linebreak-ext= --chars='),

  // Prose and data
  codespell: fixer(
    `--write-changes -w --ignore-words= -I= --ignore-words-list= -L= --skip= -S= --config= --toml=
    --quiet-level= -q= --builtin= --dictionary= -D= --exclude-file= -x= --ignore-regex=
    --uri-ignore-words-list= --check-filenames -f --check-hidden -H --count --summary -s`,
  ),
  typos: {
    effect: 'reads',
    // `--write-changes` is left out: it also renames files.
    neutral: '--force-exclude --config= -c= --exclude= --format= --color= --diff --hidden',
  },
  yamllint: checker(),
  'check-jsonschema': analyser(),
  actionlint: analyser('-init-config'),
  hadolint: checker('--output -o'),
  'taplo format': fixer('--config= -c= --option= -o= --colors= --diff', '--check'),
  'taplo fmt': fixer('--config= -c= --option= -o= --colors= --diff', '--check'),

  // Other languages
  shellcheck: analyser(),
  shfmt: {
    effect: 'reads',
    writes: '-w --write',
    neutral: `-l --list -d --diff -s --simplify -i= --indent= -ci --case-indent -bn -sr -kp -fn
      --binary-next-line --space-redirects -ln= --language-dialect= --apply-ignore`,
  },
  gofmt: GO_FORMATTER,
  gofumpt: GO_FORMATTER,
  goimports: { ...GO_FORMATTER, readsOtherFiles: true },
  'go vet': analyser('-mod -fix'),
  // It follows `mod` declarations into files that it was not given.
  rustfmt: {
    effect: 'unknown',
    readsOtherFiles: true,
    reads: '--check',
    neutral: '--edition= --config= --config-path= --color= --quiet -q -l',
  },
  'cargo fmt': { effect: 'unknown', readsOtherFiles: true, reads: '--check', neutral: '--all' },
  'clang-format': {
    effect: 'reads',
    writes: '-i',
    neutral: '--style= -style= --fallback-style= -fallback-style= --dry-run -n --Werror --verbose',
  },
  stylua: fixer('--config-path= --search-parent-directories -s --respect-ignores', '--check -c'),
  'terraform fmt': HCL_FORMATTER,
  'tofu fmt': HCL_FORMATTER,
};
