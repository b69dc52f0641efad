#!/bin/sh
# Every generated hook. Usage: hook KIND ID [FILE...]
# It notes what it was given in $CALLS, and then acts. Shell built-ins do nearly all of the work,
# because thousands of cases run.
# Under the name of a tool that hookd knows, it stands in for that tool.
case ${0##*/} in
  shellcheck) kind=read id=shellcheck ;;
  shfmt) kind=fix id=shfmt && shift ;;
  *) kind=$1 id=$2 && shift 2 ;;
esac

top=$PWD
while [ -n "$top" ] && [ ! -e "$top/.git" ]; do top=${top%/*}; done
newline='
'
# The shell has no notation for control characters, so $CR, $FIELD and $RECORD come from outside.

load() {
  text=
  if [ ! -f "$1" ]; then return 1; fi
  while IFS= read -r line; do text=$text$line$newline; done <"$1"
  text=$text$line
}

replace() {
  rest=$text text=
  while case $rest in *"$1"*) ;; *) false ;; esac do
    text=$text${rest%%"$1"*}$2
    rest=${rest#*"$1"}
  done
  text=$text$rest
}

call=$id$FIELD$top$FIELD$PWD$FIELD"${GIT_DIR-} ${GIT_WORK_TREE-} ${GIT_INDEX_FILE-}"
for file; do
  load "$file" || text='(no file)'
  call=$call$FIELD$file$FIELD$text
done
if [ "$kind" = git-staged ]; then
  call=$call$FIELD'(staged)'$FIELD$(git diff --cached --name-status)
fi
printf '%s' "$call$RECORD" >>"$CALLS"

case $kind in
  fail) exit 1 ;;
  git-staged) exit 0 ;;
  git-diff) exec git diff --exit-code --no-ext-diff >/dev/null ;;
  git-diff-files) exec git diff-files --quiet ;;
  git-clone)
    # Where git itself names the index by its whole path, a clone overwrites it under every tool.
    case ${GIT_INDEX_FILE-} in *.lock) exit 0 ;; esac
    [ -d "$top/.git" ] || exit 0
    exec git clone -q --no-local --template= "$CALLS.dependency" "$CALLS.clone-$$"
    ;;
  remove) exec rm -f "$top/made.txt" ;;
  generate | generate-add)
    printf 'made by %s\n' "$id" >"$top/made.txt"
    [ "$kind" = generate ] || { cd "$top" && exec git add made.txt; }
    exit
    ;;
  generate-below)
    cd "$top/web" && printf 'made by %s\n' "$id" >gen && exec git add gen
    exit
    ;;
  fix-other) kind=fix && set -- "$top/a.txt" ;;
esac

status=0
for file; do
  # The shell cannot hold a binary file, and a link is not ours to follow.
  case $file in *.bin) continue ;; esac
  # sh reads a script as it runs it, so a line added to husky's would be run in that very commit.
  case $kind:$file in append:*.husky/*) continue ;; esac
  if [ -L "$file" ] || ! load "$file"; then continue; fi
  before=$text
  case $kind in
    read) case $text in *wrong*) status=1 ;; esac ;;
    read-strictly) case $text in *wrong* | *bad*) status=1 ;; esac ;;
    fix | fix-and-fail | fix-by-rename | fix-add) replace bad good ;;
    fix-same-size) replace bad BAD ;;
    header) case $text in header*) ;; *) text=header$newline$text ;; esac ;;
    append) text=$text${newline}again$newline ;;
    write-lf) replace "$CR" '' && printf '%s' "$text" >"$file" && continue ;;
    chmod) [ -x "$file" ] || chmod +x "$file" ;;
  esac
  if [ "$text" = "$before" ]; then continue; fi
  if [ "$kind" = fix-by-rename ]; then
    printf '%s' "$text" >"$file.$$" && mv "$file.$$" "$file"
  else
    printf '%s' "$text" >"$file"
  fi
  if [ "$kind" = fix-and-fail ]; then status=1; fi
done
if [ "$kind" = fix-add ] && [ $# -gt 0 ]; then exec git add -- "$@"; fi
exit $status
