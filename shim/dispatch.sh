# Sourced by every installed shim, with the hook's arguments and these variables:
#   hookd_event    the hook's name
#   hookd_options  what `hookd install` recorded, one a line
#   hookd_node     the Node that installed it
#   hookd_root     the folder hookd is installed in
#   hookd_earlier  the hook that runs first, if it is executable (default: $0.legacy)
# Shims outlive upgrades, so that contract is fixed.

hookd_run() {
  [ "${HOOKD-}" != 0 ] || exit 0
  if [ "$hookd_options" = warm-only ]; then
    case ${CI-} in '' | 0 | false) ;; *) exit 0 ;; esac
    case ${HOOKD_NO_DAEMON-} in '' | 0 | false) ;; *) exit 0 ;; esac
    # A checkout of files, not of a branch.
    [ "${3-}" != 0 ] || exit 0
  fi
  [ -x "$hookd_node" ] || hookd_find_node

  [ -n "${HOOKD_NO_DAEMON-}" ] ||
    hookd_relay "$hookd_node" "$hookd_root" "$PWD" "$hookd_options" "$hookd_stdin" "$hookd_event" "$@"
  # Only a daemon has warm tools.
  [ "$hookd_event" != call ] || exec "$@"
  exec "$hookd_node" "$hookd_root/dist/daemon/cli/main.js" hook untried "$hookd_options" "$hookd_event" "$@"
}

# Returns only if there is none.
hookd_relay() {
  [ "${HOOKD_RELAY-}" != powershell ] || [ "$hookd_event" = call ] ||
    exec pwsh -NoProfile -NonInteractive -File "$hookd_root/shim/relay.ps1" "$@"
  hookd_perl=/usr/bin/perl
  [ -x "$hookd_perl" ] || hookd_perl=$(command -v perl)
  # PERL5OPT would load the user's modules into the relay.
  if [ -n "$hookd_perl" ] && [ -z "${PERL5OPT-}" ]; then
    # Otherwise Perl warns on every commit about a locale that is not installed.
    PERL_SKIP_LOCALE_INIT=hookd exec "$hookd_perl" -C0 "$hookd_root/shim/relay.pl" "$@"
  fi
}

hookd_find_node() {
  for hookd_candidate in "$(command -v node)" /opt/homebrew/bin/node /usr/local/bin/node /usr/bin/node \
    "$HOME"/.volta/bin/node "${NVM_DIR:-$HOME/.nvm}"/versions/node/*/bin/node \
    "$HOME"/.local/share/fnm/node-versions/*/installation/bin/node \
    "$HOME"/.local/share/mise/installs/node/*/bin/node "$HOME"/.asdf/installs/nodejs/*/bin/node; do
    [ -x "$hookd_candidate" ] || continue
    case $("$hookd_candidate" --version 2>/dev/null) in
      v[2-9][0-9].* | v[1-9][0-9][0-9].*) hookd_node=$hookd_candidate && return ;;
    esac
  done
  [ "$hookd_options" != warm-only ] || exit 0
  printf '%s\n' "hookd: error: Node is no longer at $hookd_node, and no other was found." \
    'Install Node 20 or later and run `hookd install`, or skip hooks once with HOOKD=0.' >&2
  exit 1
}

case $hookd_event in
  pre-push | pre-receive | post-receive | post-rewrite | reference-transaction) hookd_stdin=yes ;;
  *) hookd_stdin= ;;
esac

# A script that hookd runs has called the shim itself, meaning the hook that was here before.
# That has run already. When git fires the event again, as for an amend, the hooks do run.
if [ -n "${HOOKD_SCRIPT-}" ] && [ "$hookd_options" != call ] && [ "$HOOKD_SCRIPT" = "$hookd_event $(pwd -P)" ]; then
  case $(cat "/proc/$PPID/comm" 2>/dev/null || ps -o comm= -p "$PPID") in
    git | */git) ;;
    *) exit 0 ;;
  esac
fi

# The hook that was here before runs first, with its own copy of the input.
hookd_earlier=${hookd_earlier-$0.legacy}
if [ -x "$hookd_earlier" ]; then
  hookd_input=${hookd_stdin:+$(cat)}
  if [ -n "$hookd_stdin" ]; then
    printf '%s' "${hookd_input:+$hookd_input
}" | "$hookd_earlier" "$@"
  else
    "$hookd_earlier" "$@"
  fi
  hookd_status=$?
  if [ -n "$hookd_input" ]; then
    exec <<INPUT
$hookd_input
INPUT
  fi
  if [ "$hookd_status" != 0 ]; then
    (hookd_run "$@")
    exit "$hookd_status"
  fi
fi

hookd_run "$@"
