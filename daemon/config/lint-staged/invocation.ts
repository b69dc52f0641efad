import path from 'node:path';
import { simpleCommand } from '../../runners/tools/index.js';
import { parseFlags, type Options } from './flags.js';
import { nearestPackage } from './manifest.js';

/** A way to start a program, or a package's script. */
interface Launcher {
  /** Matches the words before the name, each followed by a space. */
  words: RegExp;
  runs: 'program' | 'script' | 'either';
  /** Flags after the name are the launcher's own, up to a `--`. */
  takesFlags?: boolean;
}

const LAUNCHERS: readonly Launcher[] = [
  {
    words: /^npx (?:(?:--no-install|--yes|-y|--offline|--quiet|-q) )*(?:(?:--no )?-- )?(?!-)/,
    runs: 'program',
  },
  { words: /^npm (?:exec|x) (?:(?:--no|--yes|-y|--offline) )*-- /, runs: 'program' },
  { words: /^(?:npx --no|npm (?:exec|x)) /, runs: 'program', takesFlags: true },
  {
    words: /^npm (?:(?:-s|--silent) )?run(?:-script)? (?:(?:-s|--silent) )?/,
    runs: 'script',
    takesFlags: true,
  },
  {
    words: /^(?:pnpm (?:(?:-s|--silent) )?exec (?:-- )?|yarn exec |bunx |bun x )/,
    runs: 'program',
  },
  { words: /^pnpm (?:(?:-s|--silent) )?run (?:(?:-s|--silent) )?/, runs: 'script' },
  {
    words: /^(?:pnpm|yarn|bun) (?:(?:-s|--silent) )?(?:run (?:(?:-s|--silent) )?)?/,
    runs: 'either',
  },
];

const PROGRAM = /^(?:lint-staged|(?:.*\/)?node_modules\/\.bin\/lint-staged)$/;
const DEEPEST_SCRIPT = 3;

/** The options, if running `argv` in the folder `cwd` amounts to a call that hookd understands. */
export function recogniseCall(
  argv: readonly string[],
  cwd: string,
  depth = 0,
): Options | undefined {
  const launch = launchOf(argv);
  if (!launch || depth > DEEPEST_SCRIPT) return undefined;
  const { name, args, runs, manager } = launch;
  const launched = (inner: Options | undefined, script?: string): Options | undefined =>
    inner && manager
      ? { ...inner, launches: [{ manager, name, cwd, script }, ...inner.launches] }
      : inner;
  const found = runs === 'program' ? undefined : nearestPackage(cwd);
  const script = found?.scripts[name];
  if (found && typeof script === 'string') {
    if (`pre${name}` in found.scripts || `post${name}` in found.scripts) return undefined;
    const inner = [...simpleCommand(['sh', '-c', script]), ...args];
    return launched(recogniseCall(inner, found.folder, depth + 1), script);
  }
  if (runs === 'script' || !PROGRAM.test(name)) return undefined;
  // Where no script has the name, pnpm stays in the folder, and the others go to the package's.
  return launched(parseFlags(args, argv[0] === 'pnpm' ? cwd : (found?.folder ?? cwd)));
}

/** Whether `argv` may be such a call, in a folder that is not known yet. */
export function resemblesCall(argv: readonly string[], likelyFolder: string): boolean {
  const launch = launchOf(argv);
  if (launch && PROGRAM.test(launch.name)) return parseFlags(launch.args, path.sep) !== undefined;
  return recogniseCall(argv, likelyFolder) !== undefined;
}

function launchOf(
  argv: readonly string[],
): { name: string; args: string[]; runs: Launcher['runs']; manager?: string } | undefined {
  const line = argv.map((word) => `${word.replaceAll(' ', '_')} `).join('');
  const launcher = LAUNCHERS.find(({ words }) => words.test(line));
  const [name, ...args] = argv.slice(launcher?.words.exec(line)?.[0].trim().split(' ').length ?? 0);
  if (name === undefined) return undefined;
  if (launcher?.takesFlags && args.length > 0 && args.shift() !== '--') return undefined;
  // Package managers differ in whether they pass this on.
  if (args.includes('--')) return undefined;
  const manager = launcher && argv[0]?.replace('npx', 'npm').replace('bunx', 'bun');
  return { name, args, runs: launcher?.runs ?? 'program', manager };
}
