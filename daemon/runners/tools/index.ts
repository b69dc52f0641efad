import type { RunContext } from '../../system/context.js';
import { isRealTool } from './identity/index.js';
import { KNOWN_TOOLS, type KnownTool } from './table.js';
import { mayTrackFileEndingIn } from './tracked-caches.js';
import { unwrap, type Invocation } from './wrappers.js';

export { simpleCommand } from './shell.js';

/** What a command does with the work tree, besides reading the files appended to it. */
export interface Behaviour {
  /**
   * `reads` changes no tracked file. `writes` changes only the files appended to it: given none,
   * many tools take the whole folder.
   */
  effect: 'reads' | 'writes' | 'unknown';
  /** False when it looks only at its files and at those for which `isToolConfig` holds. */
  readsOtherFiles: boolean;
}

const UNKNOWN: Behaviour = { effect: 'unknown', readsOtherFiles: true };

/**
 * Look a command up in the table of known tools, which holds only for the real tool of each name.
 * Give both as the process will get them: `context` with the hook's environment activated, and
 * `argv`, less its file names, as the hook's language has made it (`script` and `docker` change it).
 */
export function behaviourOf(
  context: Pick<RunContext, 'cwd' | 'env'>,
  argv: readonly string[],
): Behaviour {
  const behaviour = behaviourByName(context, argv);
  if (behaviour === UNKNOWN) return UNKNOWN;
  const invocation = unwrap(context, argv);
  const cache = lookUp(invocation)?.[0].tool.cache;
  if (cache && mayTrackFileEndingIn(context, cache)) return UNKNOWN;
  return isRealTool(context, invocation) ? behaviour : UNKNOWN;
}

/** What the command would do if it ran the real tool. Never decide by this how a step runs. */
export function behaviourByName(
  context: Pick<RunContext, 'cwd'>,
  argv: readonly string[],
): Behaviour {
  const known = lookUp(unwrap(context, argv));
  return known ? judge(...known) : UNKNOWN;
}

/** Whether a command has a known tool's name. If not, no environment can make it that tool. */
export function namesKnownTool(context: Pick<RunContext, 'cwd'>, argv: readonly string[]): boolean {
  return lookUp(unwrap(context, argv)) !== undefined;
}

function lookUp({ name, args }: Invocation): [Rules, string[]] | undefined {
  const withSubcommand = RULES.get(`${name} ${args[0]}`);
  if (withSubcommand) return [withSubcommand, args.slice(1)];
  const rules = RULES.get(name ?? '');
  return rules && [rules, args];
}

export function effectOf(
  context: Pick<RunContext, 'cwd' | 'env'>,
  argv: readonly string[],
): Behaviour['effect'] {
  return behaviourOf(context, argv).effect;
}

/** The first of `args` that looks like a flag and is not one the table has for this tool. */
export function unknownFlag(tool: string, args: readonly string[]): string | undefined {
  const rules = RULES.get(tool);
  return args
    .filter((word) => word.startsWith('-') && word !== '--')
    .map((word) => word.replace(/=.*/s, ''))
    .find((name) => !rules || !(rules.flags.has(name) || isHarmless(rules, name)));
}

const CONFIG_NAME =
  /(?:^|\/)(?:\.[^/]+|[^/]*\.config\.\w+|[^/]*\.(?:toml|cfg|ini)|(?:package|cspell)\.\w+|go\.mod)$/;

/** Whether some tool may take its settings from this file without being told to. */
export function isToolConfig(file: string): boolean {
  return CONFIG_NAME.test(file);
}

type Role = 'writes' | 'reads' | 'neutral' | 'unsafe';

interface Rules {
  tool: KnownTool;
  flags: Map<string, { role: Role; takesValue: boolean }>;
}

const RULES = new Map(Object.entries(KNOWN_TOOLS).map(([name, tool]) => [name, compile(tool)]));

function compile(tool: KnownTool): Rules {
  const flags: Rules['flags'] = new Map();
  for (const role of ['writes', 'reads', 'neutral', 'unsafe'] as const) {
    for (const flag of tool[role]?.match(/\S+/g) ?? []) {
      flags.set(flag.replace(/=$/, ''), { role, takesValue: flag.endsWith('=') });
    }
  }
  return { tool, flags };
}

function judge(rules: Rules, args: readonly string[]): Behaviour {
  const { tool, flags } = rules;
  const roles = new Set<Role>();
  let hasOperands = false;
  let namesFiles = false;
  for (let index = 0; index < args.length; index++) {
    const word = args[index] as string;
    if (word === '--') continue;
    if (!word.startsWith('-')) {
      hasOperands = true;
      continue;
    }
    const [name = '', attached] = word.split(/=(.*)/s);
    const flag = flags.get(name);
    if (flag?.role === 'unsafe' || (!flag && !isHarmless(rules, name))) return UNKNOWN;
    // `--check=false` turns a switch off again.
    if (flag?.role === 'reads' && (attached !== undefined || args[index + 1] === 'false')) {
      return UNKNOWN;
    }
    if (flag) roles.add(flag.role);
    const value = attached ?? (flag?.takesValue ? args[++index] : undefined);
    if (value && /[./]/.test(value) && !isToolConfig(value)) namesFiles = true;
  }
  const effect = roles.has('writes') ? 'writes' : roles.has('reads') ? 'reads' : tool.effect;
  if (effect === 'unknown' || (effect === 'writes' && hasOperands)) return UNKNOWN;
  return { effect, readsOtherFiles: Boolean(tool.readsOtherFiles) || hasOperands || namesFiles };
}

// Many parsers take the start of a long flag for the whole, and a value joined to a short one.
function isHarmless({ tool, flags }: Rules, name: string): boolean {
  if (tool.unsafe === undefined) return false;
  return ![...flags.keys()].some((unsafe) =>
    name.startsWith('--') ? unsafe.startsWith(name) : name.startsWith(unsafe),
  );
}
