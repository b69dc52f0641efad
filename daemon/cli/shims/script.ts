import { SHIM_MARKER } from '../../config/managers.js';
import { singleQuoted as quote } from '../../runners/shell-words.js';
import { PACKAGE_ROOT } from '../../system/installation.js';

export const WARM_ONLY = 'warm-only';
/** The shim runs the earlier hook, and nothing of hookd's. */
export const PASS_ONLY = 'pass-only';
/** In `before`: the repository's own hooks folder, wherever the repository is moved to. */
export const DEFAULT_FOLDER = '${0%/hookd/hooks/*}/hooks';
export const RECLAIM_SCRIPT = '.hookd-reclaim';

export interface ShimSpec {
  event: string;
  /** Each as `name` or `name=value`: see engine/request.ts. */
  options: readonly string[];
  /** A shell command that starts hookd, in place of the recorded paths. */
  command?: string;
  /** The part of the work tree that holds hookd itself, if it is installed there. */
  installedAt?: string;
  /** It does nothing for as long as this file, named from the root, is absent. */
  awaits?: string;
  /** The folder in which git looked before hookd's own. Its hook for the event runs first. */
  before?: string;
  /** That hook does not run if it has this line, for hookd then runs the same config. */
  unless?: RegExp;
  /** Nor if it is a copy of this script, named from the root, which hookd runs itself. */
  original?: string;
  /** It stands in for pre-commit's shim or prek's, which would run it as well as the config. */
  yieldsToManager?: boolean;
  /** lefthook cannot move it to `NAME.old`, since that is taken. */
  lefthookMayDelete?: boolean;
}

/** What an installed shim records. */
export interface ShimInfo {
  /** A `dormant` one runs hooks only once the file that it `awaits` is there. */
  role: 'run' | 'dormant' | 'warm' | 'pass' | 'reclaim';
  options: string[];
  awaits: string;
  before: string;
  unless: string;
  original: string;
  root: string;
  node: string;
}

/** All it does is find hookd, so that a shim written today works with every later version. */
export function shimScript(spec: ShimSpec): string {
  const { event, options, command, installedAt, awaits } = spec;
  const head = `#!/bin/sh
${SHIM_MARKER}, format 1. \`hookd install\` wrote it, and \`hookd uninstall\` removes it.
${spec.lefthookMayDelete ? '# The word LEFTHOOK lets `lefthook install` succeed.\n' : ''}hookd_event=${quote(event)}
hookd_options=${quote(options.join('\n'))}
hookd_node=${quote(process.execPath)}
hookd_root=${quote(PACKAGE_ROOT)}
${findEarlier(spec)}
hookd_pass() {
  [ ! -x "$hookd_earlier" ] || exec "$hookd_earlier" "$@"
  exit 0
}
`;
  if (options.includes(PASS_ONLY)) return `${head}hookd_pass "$@"\n`;
  return [
    head,
    spec.yieldsToManager ? WHEN_DISPLACED : '',
    awaits ? `hookd_awaits=${quote(awaits)}\n[ -f "$hookd_awaits" ] || hookd_pass "$@"\n` : '',
    command ? `hookd_root=$(${command} hook root)\n` : '',
    options.includes(WARM_ONLY) ? whenWarming(installedAt) : WHEN_RUNNING,
    '\n. "$hookd_root/shim/dispatch.sh"\n',
  ].join('');
}

export function readShim(text: string): ShimInfo | undefined {
  if (!text.includes(SHIM_MARKER)) return undefined;
  const value = (name: string): string =>
    new RegExp(`^hookd_${name}='((?:[^']|'\\\\'')*)'$`, 'm')
      .exec(text)?.[1]
      ?.replaceAll("'\\''", "'") ?? '';
  const roles = new Map<string, ShimInfo['role']>([
    [WARM_ONLY, 'warm'],
    [PASS_ONLY, 'pass'],
    ['reclaim', 'reclaim'],
  ]);
  return {
    role: roles.get(value('options')) ?? (value('awaits') ? 'dormant' : 'run'),
    options: value('options').split('\n').filter(Boolean),
    awaits: value('awaits'),
    before: text.includes(`\nhookd_before=${DEFAULT_FOLDER}\n`) ? DEFAULT_FOLDER : value('before'),
    unless: value('unless'),
    original: value('original'),
    root: value('root'),
    node: value('node'),
  };
}

/** Shell that sets `hookd_earlier` to the hook that is to run first. See earlier-hook.ts. */
function findEarlier({ before, unless, original }: ShimSpec): string {
  const own = `
hookd_earlier=\${0%/*}.earlier/$hookd_event
[ "\${0%.legacy}" != "$0" ] || [ "$0.legacy" -ef "$hookd_earlier" ] || hookd_earlier=$0.legacy
`;
  if (before === undefined) return own;
  const inBefore = `${own}hookd_before=${before === DEFAULT_FOLDER ? before : quote(before)}
[ -e "$hookd_earlier" ] || hookd_earlier=$hookd_before/$hookd_event
`;
  if (original) {
    return `${inBefore}hookd_original=${quote(original)}
[ ! -x "$hookd_earlier" ] || [ ! -x "$hookd_original" ] ||
  ! cmp -s "$hookd_earlier" "$hookd_original" || hookd_earlier=
`;
  }
  if (!unless) return inBefore;
  return `${inBefore}hookd_unless=${quote(unless.source)}
[ ! -x "$hookd_earlier" ] || ! grep -Eq "$hookd_unless" "$hookd_earlier" || hookd_earlier=
`;
}

const WHEN_DISPLACED = `
# pre-commit or prek was installed again. It runs the config this once, and hookd does from then on.
if [ "\${0%.legacy}" != "$0" ]; then
  sh "\${0%/*}/${RECLAIM_SCRIPT}"
  hookd_pass "$@"
fi
`;

const WHEN_RUNNING = `
if [ ! -f "$hookd_root/shim/dispatch.sh" ]; then
  [ "\${HOOKD-}" != 0 ] || hookd_pass "$@"
  hookd_was=$hookd_root
  hookd_root=$(hookd hook root 2>/dev/null </dev/null) || hookd_root=$(pwd -P)/node_modules/hookd
  if [ ! -f "$hookd_root/shim/dispatch.sh" ]; then
    printf '%s\\n' "hookd: error: hookd is no longer at $hookd_was, and is not on PATH." \\
      "Install it and run 'hookd install', skip hooks once with HOOKD=0, or delete $0." >&2
    exit 1
  fi
fi`;

function whenWarming(installedAt: string | undefined): string {
  const present = '\n[ -f "$hookd_root/shim/dispatch.sh" ] || hookd_pass "$@"';
  if (installedAt === undefined) return present;
  return `${present}
# hookd lives in this work tree, where the checkout could have replaced it with a stranger's code.
[ -z "$(git --literal-pathspecs ls-files -- ${quote(installedAt)})" ] || hookd_pass "$@"`;
}
