import type { RunContext } from '../../system/context.js';
import { isRealTool } from './identity/index.js';
import { KNOWN_TOOLS } from './table.js';
import { unwrap } from './wrappers.js';

/** How a tool takes a file's content on standard input. */
interface BufferForm {
  /** `{}` stands for the file's name. */
  args: string;
  /** What it then prints on standard output. */
  prints: 'findings' | 'eslint-json' | 'content';
  /** Flags of the hook's own to leave out, besides those that make it write or only check. */
  drop?: string;
}

const FORMS: Readonly<Record<string, BufferForm>> = {
  eslint: {
    args: '--stdin --stdin-filename={} --format=json',
    prints: 'eslint-json',
    drop: '--format -f',
  },
  prettier: {
    args: '--stdin-filepath={}',
    prints: 'content',
    drop: '--check -c --list-different -l --log-level --loglevel',
  },
  stylelint: {
    args: '--stdin-filename={} --formatter=unix',
    prints: 'findings',
    drop: '--fix --formatter -f',
  },
  markdownlint: { args: '--stdin', prints: 'findings', drop: '--json -j --quiet -q' },
  black: { args: '--quiet --stdin-filename={} -', prints: 'content' },
  isort: { args: '--quiet --filename={} -', prints: 'content' },
  pyupgrade: { args: '--exit-zero-even-if-changed -', prints: 'content' },
  flake8: { args: '--stdin-display-name={} -', prints: 'findings' },
  yamllint: { args: '--format=parsable -', prints: 'findings' },
  codespell: { args: '--stdin-single-line -', prints: 'findings', drop: '--write-changes -w' },
  'ruff format': {
    args: '--no-cache --stdin-filename={} -',
    prints: 'content',
    drop: '--no-cache -n --exit-non-zero-on-format',
  },
  'ruff check': {
    args: '--no-cache --no-fix --output-format=concise --stdin-filename={} -',
    prints: 'findings',
    drop: '--no-cache -n --fix --no-fix --fix-only --output-format --statistics',
  },
  gofmt: { args: '', prints: 'content', drop: '-l -d' },
};

// A cache would be written into the work tree.
const ALWAYS_DROPPED = '--cache --cache-location --cache-strategy --color';

export interface BufferCommand extends Pick<BufferForm, 'prints'> {
  tool: string;
  argv: string[];
  /** The hook, as configured, fixes what it can. */
  fixes: boolean;
}

/**
 * The hook's command, turned into one that reads `file`'s content from standard input and writes
 * nothing. `context` and `argv` are as for `behaviourOf`.
 */
export function bufferCommand(
  context: Pick<RunContext, 'cwd' | 'env'>,
  argv: readonly string[],
  file: string,
): BufferCommand | undefined {
  const invocation = unwrap(context, argv);
  const { name = '', prefix, program, args } = invocation;
  const subcommand = Object.hasOwn(FORMS, `${name} ${args[0]}`) ? args.slice(0, 1) : [];
  const tool = [name, ...subcommand].join(' ');
  const [form, known] = [FORMS[tool], KNOWN_TOOLS[tool]];
  if (!Object.hasOwn(FORMS, tool) || !form || !known) return undefined;
  if (!isRealTool(context, invocation)) return undefined;

  const words = (...lists: (string | undefined)[]): string[] =>
    lists.flatMap((list) => list?.match(/\S+/g) ?? []);
  const flags = words(known.neutral, known.writes, known.reads);
  const dropped = words(form.drop, known.writes, known.reads, ALWAYS_DROPPED);
  const kept: string[] = [];
  const rest = args.slice(subcommand.length).filter((word) => word !== '--');
  for (let word; (word = rest.shift()) !== undefined;) {
    const [flag = ''] = word.split('=');
    const takesValue = flags.includes(`${flag}=`);
    const isForbidden =
      known.unsafe === undefined
        ? !takesValue && !flags.includes(flag)
        : words(known.unsafe).includes(flag);
    if (isForbidden) return undefined;
    const value = takesValue && word === flag ? rest.splice(0, 1) : [];
    if (!dropped.includes(flag)) kept.push(word, ...value);
  }
  const own = words(form.args).map((word) => word.replace('{}', () => file));
  const fixes = words(known.writes).some((flag) => args.includes(flag));
  return {
    tool,
    argv: [...prefix, program, ...subcommand, ...kept, ...own],
    prints: form.prints,
    fixes,
  };
}
