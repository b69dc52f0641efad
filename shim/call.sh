# Put before a command in a hook's script that hookd can serve, such as `npx lint-staged`.
# Arguments: Node, the folder hookd is installed in, the repository's root, and then the command.
hookd_node=$1 hookd_root=$2 hookd_tree=$3
shift 3
[ "${HOOKD-}" != 0 ] || exec "$@"

# With GIT_DIR alone, git takes the folder that the script has moved to for the top of the tree.
[ -z "${GIT_DIR-}" ] || export GIT_WORK_TREE="${GIT_WORK_TREE:-$hookd_tree}"

hookd_event=pre-commit hookd_options=call
. "$hookd_root/shim/dispatch.sh"
