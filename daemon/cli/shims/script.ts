import { singleQuoted as quote } from '../../config/shell-line.js';
import { PACKAGE_ROOT } from '../../system/installation.js';

const MARKER = '# hookd shim, format 1.';
export const WARM_ONLY = 'warm-only';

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
}

/** What an installed shim records. */
export interface ShimInfo {
  warmOnly: boolean;
  /** It runs hooks only once a certain file is there. */
  dormant: boolean;
  root: string;
  node: string;
}

/** All it does is find hookd, so that a shim written today works with every later version. */
export function shimScript({ event, options, command, installedAt, awaits }: ShimSpec): string {
  const warmOnly = options.includes(WARM_ONLY);
  return `#!/bin/sh
${MARKER} \`hookd install\` wrote it, and \`hookd uninstall\` removes it.
hookd_event=${quote(event)}
hookd_options=${quote(options.join('\n'))}
hookd_node=${quote(process.execPath)}
hookd_root=${quote(PACKAGE_ROOT)}

hookd_pass() {
  [ ! -x "$0.legacy" ] || exec "$0.legacy" "$@"
  exit 0
}
${awaits ? `hookd_awaits=${quote(awaits)}\n[ -f "$hookd_awaits" ] || hookd_pass "$@"\n` : ''}${command ? `hookd_root=$(${command} hook root)\n` : ''}${warmOnly ? whenWarming(installedAt) : WHEN_RUNNING}
. "$hookd_root/shim/dispatch.sh"
`;
}

export function readShim(text: string): ShimInfo | undefined {
  if (!text.includes(MARKER.slice(0, MARKER.indexOf(',')))) return undefined;
  const value = (name: string): string =>
    new RegExp(`^hookd_${name}='((?:[^']|'\\\\'')*)'$`, 'm')
      .exec(text)?.[1]
      ?.replaceAll("'\\''", "'") ?? '';
  return {
    warmOnly: value('options') === WARM_ONLY,
    dormant: value('awaits') !== '',
    root: value('root'),
    node: value('node'),
  };
}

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
