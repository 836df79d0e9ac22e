# shellcheck shell=bash
# Completion for dzfs. Commands and options come from --help, and names from the image itself.

# Offers the lines of stdin that start with the word so far. They are data, and are never expanded.
_dzfs_offer() {
    local line
    while IFS= read -r line; do
        printf -v line %q "$line"
        [[ $line == "$current"* ]] && COMPREPLY+=("$line")
    done
    return 0
}

_dzfs() {
    local dzfs=${COMP_WORDS[0]} command=${COMP_WORDS[1]} current=${COMP_WORDS[COMP_CWORD]}
    local previous=${COMP_WORDS[COMP_CWORD - 1]} help word i pattern='*' operands=() selection=()
    COMPREPLY=()
    if ((COMP_CWORD == 1)); then
        _dzfs_offer < <("$dzfs" --help | sed -n 's/^  \([a-z]*\) .*/\1/p')
        return
    fi
    help=$("$dzfs" "$command" --help 2>/dev/null) || return 0
    [[ $previous != = ]] || previous=${COMP_WORDS[COMP_CWORD - 2]}
    [[ $current != = ]] || current=

    for ((i = 2; i < COMP_CWORD; i++)); do
        word=${COMP_WORDS[i]}
        if [[ $word != -?* ]]; then
            operands+=("${word//\\/}")
        elif [[ $help =~ ("  $word, --"[a-z-]+|" $word")\ [A-Za-z] ]]; then
            [[ ${COMP_WORDS[++i]:-} != = ]] || ((++i))
            [[ $word != --partition ]] || selection=(--partition "${COMP_WORDS[i]:-1}")
        fi
    done

    if ((i > COMP_CWORD)); then
        case $command:$previous in
        *:--machine) _dzfs_offer < <(printf '%s\n' mark1 mark1-sd mark2 mark3 rcbus z80project) ;;
        *:--type) _dzfs_offer < <(printf '%s\n' USR EXE BIN BAS TXT SC1 FN6 SC2 FN8 SC3) ;;
        *:--trace) _dzfs_offer < <(printf '%s\n' disk ports cpu) ;;
        mkfs:--floppy) _dzfs_offer < <(printf '%s\n' hd dd) ;;
        *) compopt -o default 2>/dev/null ;;
        esac
    elif [[ $current == -* ]]; then
        _dzfs_offer < <(sed -n 's/^  ....\(--[a-z-]*\).*/\1/p' <<<"$help")
    elif [[ $command == cp ]] && ((${#operands[@]} < 2)); then
        compopt -o default 2>/dev/null
    elif ((${#operands[@]})) && [[ " ls cat get cp rm mv attr view undelete " == *" $command "* ]]; then
        [[ $command != undelete ]] || selection+=(--deleted) pattern='~*'
        [[ $current != '~'* ]] || current=\\$current
        _dzfs_offer < <("$dzfs" ls -a "${selection[@]}" -- "${operands[0]/#\~\//$HOME/}" "$pattern" 2>/dev/null)
    else
        compopt -o default 2>/dev/null
    fi
    return 0
}

complete -F _dzfs dzfs
