# shellcheck shell=bash
# Completion for hedgec in bash. It reads the commands, options and choices from the help.

_hedgec() {
  local program=$1 current=$2 previous=$3 words
  if ((COMP_CWORD == 1)) && [[ $current != -* ]]; then
    words=$("$program" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\).*/\1/p')
  else
    local command=${COMP_WORDS[1]} options
    [[ $command == -* ]] && command=validate
    options=$("$program" "$command" --help 2>/dev/null |
      sed -n 's/^  \(-.,\|   \) \(--[^ ]*\).*/\2/p')
    # bash splits --format=json into three words.
    [[ $previous == = ]] && previous=${COMP_WORDS[COMP_CWORD - 2]}
    [[ $current == = ]] && current=
    if [[ $current == -* ]]; then
      words=$(cut -d= -f1 <<<"$options")
    else
      words=$(grep -F '|' <<<"$options" | awk -F= -v name="$previous" '$1 == name { print $2 }')
    fi
  fi
  mapfile -t COMPREPLY < <(compgen -W "${words//|/ }" -- "$current")
}

complete -o default -F _hedgec hedgec
