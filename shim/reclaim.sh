#!/bin/sh
# hookd shim, format 1. `hookd install` wrote it, and `hookd uninstall` removes it.
# Other managers overwrite hookd's shims whenever they are installed again, as by `npm install`.
# This puts them back. As post-index-change, it runs when files are staged and before a commit's hooks.
hookd_options='reclaim'
folder=${0%/*}

for copy in "$folder"/.hookd/*; do
  event=${copy##*/}
  hook=$folder/$event
  [ -f "$hook" ] || continue
  # No process is started while all is well.
  { read -r line && read -r line; } <"$hook"
  case $line in '# hookd shim'*) continue ;; esac
  grep -Eq @MARKER@ "$hook" || continue

  shelf=$hook.replaced number=1
  while [ -e "$shelf" ] && ! cmp -s "$hook" "$shelf"; do
    number=$((number + 1))
    shelf=$hook.replaced-$number
  done
  cp -p "$hook" "$shelf" && cp -p "$copy" "$hook.$$" && mv -f "$hook.$$" "$hook" || continue

  # The manager may have moved the shim aside, over the link to the user's own hook.
  ! cmp -s "$copy" "$hook.old" || rm -f "$hook.old"
  if cmp -s "$copy" "$hook.legacy"; then
    rm -f "$hook.legacy"
    [ ! -e "$folder.earlier/$event" ] || ln -s "../${folder##*/}.earlier/$event" "$hook.legacy"
  fi
done
exit 0
