import path from 'node:path';
import { callsIn } from '../../runners/calls/find.js';
import { nearestPackage } from '../../runners/packages/manifest.js';
import { managerCallOf, type ManagerCall } from '../../runners/packages/words.js';
import { simpleCommand } from '../../runners/tools/index.js';
import { parseFlags, type Options } from './flags.js';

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

/** The calls in the package scripts that `argv` leads to, where it is more than one such call. */
export function callsBehind(argv: readonly string[], cwd: string, depth = 0): string[][] {
  const call = managerCallOf(argv);
  const found = call && call.runs !== 'program' && depth <= DEEPEST_SCRIPT && nearestPackage(cwd);
  if (!found) return [];
  return ['pre', '', 'post']
    .map((stage) => found.scripts[stage + call.name])
    .flatMap((script) => (typeof script === 'string' ? callsIn(script) : []))
    .flatMap(({ words }) =>
      resemblesCall(words, found.folder) ? [words] : callsBehind(words, found.folder, depth + 1),
    );
}

function launchOf(
  argv: readonly string[],
): (Pick<ManagerCall, 'name' | 'args' | 'runs'> & { manager?: string }) | undefined {
  const [program = '', ...rest] = argv;
  const call = managerCallOf(argv) ?? { name: program, args: rest, runs: 'program' as const };
  const args = [...call.args];
  const takesFlags = 'takesFlags' in call && call.takesFlags;
  if (takesFlags && args.length > 0 && args.shift() !== '--') return undefined;
  // Package managers differ in whether they pass this on.
  return args.includes('--') ? undefined : { ...call, args };
}
