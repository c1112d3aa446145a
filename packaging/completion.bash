# Completion for headgateway. The program itself says which commands and options fit, so nothing here goes out of date.

_headgateway() {
  local word=${COMP_WORDS[COMP_CWORD]} line=${COMP_WORDS[1]} offered=

  # The words between are left out: after a flag, the program would look only for its value.
  [[ $COMP_CWORD -eq 1 ]] || line+=" $word"

  # An empty reply makes bash complete file names, which is what most values and arguments are.
  if [[ $COMP_CWORD -eq 1 || $word == -* ]]; then
    offered=$(command headgateway "[suggest:${#line}]" "$line" 2>/dev/null | grep -v '[?/]')
  fi

  mapfile -t COMPREPLY < <(compgen -W "$offered" -- "$word")
}

complete -o default -F _headgateway headgateway
