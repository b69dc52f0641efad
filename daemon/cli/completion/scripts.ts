/** Each asks hookd what can follow the line so far, and falls back on file names. */
export const SCRIPTS = {
  // Bash ends a word at a colon, so what stands before one is cut from each answer.
  // `compgen -W` is avoided because it would expand the ids in a config as shell code.
  bash: `_hookd() {
  local line=\${COMP_LINE:0:COMP_POINT} word answer
  word=\${line##*[[:space:]]}
  COMPREPLY=()
  while IFS= read -r answer; do
    [[ $word == *:* && $COMP_WORDBREAKS == *:* ]] && answer=\${answer#"\${word%:*}":}
    COMPREPLY+=("$answer")
  done < <(hookd completions bash --line="$line" 2>/dev/null)
}
complete -o default -F _hookd hookd`,

  zsh: `#compdef hookd
_hookd() {
  local -a answers
  answers=(\${(f)"$(hookd completions zsh --line="\${words[1,CURRENT]}" 2>/dev/null)"})
  if (( $#answers )); then compadd -a answers; else _files; fi
}
if [[ $funcstack[1] == _hookd ]]; then _hookd; else compdef _hookd hookd; fi`,

  fish: `function __hookd_complete
    set -l line (commandline -cp)
    set -l answers (hookd completions fish --line="$line" 2>/dev/null)
    if set -q answers[1]
        printf '%s\\n' $answers
    else
        __fish_complete_path (commandline -ct)
    end
end
complete -c hookd -f -a '(__hookd_complete)'`,

  powershell: `Register-ArgumentCompleter -Native -CommandName hookd -ScriptBlock {
    param($word, $ast, $cursor)
    $length = $cursor - $ast.Extent.StartOffset
    $line = $ast.Extent.Text.PadRight($length).Substring(0, $length)
    hookd completions powershell "--line=$line" 2>$null
}`,

  elvish: `use str
set edit:completion:arg-completer[hookd] = {|@words|
    hookd completions elvish --line=(str:join ' ' $words) 2>/dev/null | from-lines
}`,

  nushell: `def "nu-complete hookd" [line: string] {
    let answers = (^hookd completions nushell $"--line=($line)" | lines)
    if ($answers | is-empty) { null } else { $answers }
}
export extern hookd [...words: string@"nu-complete hookd"]`,
};
