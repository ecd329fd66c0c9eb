# Bash completion for platter: its commands, their options, and the host's paths.

# Sets $options to those of a command, or to platter's own. One that takes a value ends in =, or in =/ for a path.
_platter_options() {
  case $1 in
@OPTIONS@
    *) return 1 ;;
  esac
}

_platter() {
  local commands='@COMMANDS@'
  local current=$2 previous=${COMP_WORDS[COMP_CWORD - 1]} command='' options word i
  COMPREPLY=()

  # Bash makes words of = and :, so an option's value can be several.
  _platter_options ''
  for ((i = 1; i < COMP_CWORD; i++)); do
    word=${COMP_WORDS[i]}
    if [[ $word == [=:] || (" $options" == *" $word="* && ${COMP_WORDS[i + 1]} != =) ]]; then
      ((i += 1))
    elif [[ $word != -* ]]; then
      command=$word
      break
    fi
  done
  _platter_options "$command" || options=''
  if [[ $previous == = ]]; then previous=${COMP_WORDS[COMP_CWORD - 2]}; fi

  # Where no word is offered, Bash completes a path.
  if [[ ${COMP_LINE:0:COMP_POINT} == *:"$current" ]]; then
    compopt +o default # in an image
  elif [[ " $options " == *" $previous= "* ]]; then
    compopt +o default
  elif [[ " $options " == *" $previous=/ "* ]]; then
    return
  elif [[ $current == -* || -z $command || $command == help ]]; then
    compopt +o default
    if [[ $current != -* ]]; then options=$commands; fi
    local IFS=' '
    for word in $options; do
      if [[ ${word%=*} == "$current"* ]]; then COMPREPLY+=("${word%=*}"); fi
    done
  fi
}

complete -o default -F _platter platter
