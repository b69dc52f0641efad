#!/bin/sh
# npm-run-all starts this in place of the package manager, so that each script is handed to hookd.
eval "exec $HOOKD_MANAGER_CALL \"\$@\""
