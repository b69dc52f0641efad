# Put before a command in a hook's script that hookd can serve. The arguments are Node, the folder
# hookd is installed in, one of these, and then the command:
#   call ROOT    a run of its own in the repository at ROOT, such as `npx lint-staged`
#   step=TOKEN   a warm tool or a package script, as part of the step that is running
hookd_node=$1 hookd_root=$2 hookd_options=$3
shift 3
hookd_event=call
if [ "$hookd_options" = call ]; then
  hookd_event=pre-commit hookd_tree=$1
  shift
  # With GIT_DIR alone, git takes the folder that the script has moved to for the top of the tree.
  [ -z "${GIT_DIR-}" ] || [ "${HOOKD-}" = 0 ] || export GIT_WORK_TREE="${GIT_WORK_TREE:-$hookd_tree}"
fi
[ "${HOOKD-}" != 0 ] || exec "$@"

. "$hookd_root/shim/dispatch.sh"
