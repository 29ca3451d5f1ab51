# shellcheck shell=bash
# Lets tests write documents as terms: f(a, b) is <f><a/><b/></f>.

xml() {
  local rest=${1// /} open=() name
  while [[ -n $rest ]]; do
    name=${rest%%[(),]*}
    rest=${rest:${#name}}
    if [[ ${rest:0:1} == "(" ]]; then
      printf '<%s>' "$name" && open+=("$name")
    elif [[ -n $name ]]; then
      printf '<%s/>' "$name"
    fi
    if [[ ${rest:0:1} == ")" ]]; then printf '</%s>' "${open[-1]}" && unset 'open[-1]'; fi
    rest=${rest:1}
  done
}

# judges STATUS SCHEMA TERM...
judges() {
  local term status
  for term in "${@:3}"; do
    status=0
    xml "$term" | hedgec validate -q -s "$2" - || status=$?
    [[ $status == "$1" ]] || { echo "$2 gives $status for $term" && return 1; }
  done
}

accepts() { judges 0 "$@"; }
rejects() { judges 1 "$@"; }

# gives 'ARGUMENTS' INPUT OUTPUT... holds if these are all the outputs, in the order of their texts.
gives() {
  local words
  read -ra words <<<"$1"
  xml "$2" >input.xml
  diff <(hedgec transform --all --format=term "${words[@]}" input.xml) <(printf '%s\n' "${@:3}")
}
