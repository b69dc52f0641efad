// The ways in which people ask a package manager for a script or a program.

import path from 'node:path';

export interface ManagerCall {
  manager: 'npm' | 'pnpm' | 'yarn' | 'bun';
  /** The manager's own words, such as `npx --no --`. */
  prefix: string[];
  name: string;
  args: string[];
  runs: 'program' | 'script' | 'either';
  /** The manager may take flags after the name for its own, up to a `--`. */
  takesFlags: boolean;
}

const QUIET = '(?:(?:-s|--silent|-q|--quiet|--if-present) )*';
const NPX_FLAGS = '(?:(?:--no-install|--yes|-y|--offline|--quiet|-q) )*';

/** Each pattern matches the words before the name, with a space after each word. */
const FORMS = (
  [
    [`npx ${NPX_FLAGS}(?:(?:--no )?-- )?(?!-)`, 'program'],
    ['npm (?:exec|x) (?:(?:--no|--yes|-y|--offline) )*-- ', 'program'],
    ['(?:npx --no|npm (?:exec|x)(?: --no)?) ', 'program', true],
    [`npm ${QUIET}run(?:-script)? ${QUIET}`, 'script', true],
    [`npm ${QUIET}(?=test )`, 'script', true],
    [`(?:pnpm ${QUIET}exec (?:-- )?|yarn exec |bunx |bun x )`, 'program'],
    [`pnpm ${QUIET}run ${QUIET}`, 'script'],
    [`(?:pnpm|yarn|bun) ${QUIET}(?:run ${QUIET})?`, 'either'],
  ] as const
).map(([source, runs, takesFlags = false]) => ({
  words: new RegExp(`^${source}`),
  runs,
  takesFlags,
}));

const LONGEST_PREFIX = 8;

/** These are commands of the manager itself, even in a project that has a script of the name. */
const OWN_COMMANDS = {
  pnpm: `add approve-builds audit bin cache cat-file cat-index ci clean config create dedupe deploy dlx docs
    doctor env exec fetch find-hash help home i import info init install install-test it licenses link
    list ln login logout ls m multi outdated owner pack patch ping pkg prefix prune publish rb rebuild
    recursive remove repo restart rm root run runtime search self-update server set setup show store un
    uninstall unlink up update upgrade v version view whoami why`.split(/\s+/),
  yarn: `access add audit autoclean bin cache check config constraints create dedupe dlx exec explain
    generate-lock-entry global help import info init install licenses link list login logout node npm
    outdated owner pack patch plugin policies publish rebuild remove run search set stage tag team
    unlink unplug up upgrade version versions why workspace workspaces`.split(/\s+/),
};

/** Goes by the words alone. Undefined for any other command, such as `pnpm install` or `pnpm -r lint`. */
export function managerCallOf(argv: readonly string[]): ManagerCall | undefined {
  const program = path.basename(argv[0] ?? '');
  const line = [program, ...argv.slice(1, LONGEST_PREFIX)]
    .map((word) => `${word.replaceAll(' ', '_')} `)
    .join('');
  const form = FORMS.find(({ words }) => words.test(line));
  if (!form) return undefined;
  const prefix = argv.slice(0, form.words.exec(line)?.[0].trim().split(' ').length);
  const [name, ...args] = argv.slice(prefix.length);
  if (name === undefined || name.startsWith('-')) return undefined;
  const manager = program.replace('npx', 'npm').replace('bunx', 'bun') as ManagerCall['manager'];
  const isBare = form.runs === 'either' && !prefix.includes('run');
  if (
    isBare &&
    (manager === 'pnpm' || manager === 'yarn') &&
    OWN_COMMANDS[manager].includes(name)
  ) {
    return undefined;
  }
  return { manager, prefix, name, args, runs: form.runs, takesFlags: form.takesFlags };
}
