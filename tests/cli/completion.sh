#!/bin/bash
# Completion, in real shells on a real terminal.
source "$(dirname "$0")/../harness/lib.sh"

# complete_lines SHELL LINE...: types each line and Tab, and prints what the line became.
complete_lines() {
    need zsh
    # shellcheck disable=SC2016 # for zsh
    timeout 120 zsh -f -c '
        zmodload zsh/zpty
        if [[ $1 == bash ]]; then
            zpty shell bash --norc -i
            zpty -w shell "source $SOURCE/tools/completion/dzfs.bash"
        else
            zpty shell zsh -f -i
            zpty -w shell "bindkey -e; fpath=($SOURCE/tools/completion \$fpath); autoload compinit; compinit -u -D"
        fi
        zpty -w shell "show() { printf \"%s\\n\" \"\$*\" >>lines; echo DO\"\"NE; }; show"
        zpty -r shell seen "*DONE*"
        for line in ${@:2}; do
            zpty -w shell "$line"$'\''\t\001'\''"show "
            zpty -r shell seen "*DONE*"
        done
        zpty -d shell' zsh "$@"
    tail -n +2 lines
}

completes() {
    dzfs mkfs 'my disk.img' --partitions 2 -q
    # shellcheck disable=SC2016 # a name that must stay text
    touch hello secret gone other '$(id)&'
    dzfs put 'my disk.img' hello gone ./\$*
    dzfs put 'my disk.img' secret --attr H
    dzfs put 'my disk.img' other --partition 2
    dzfs rm 'my disk.img' gone
    rm hello secret gone other ./\$*
    TERM=xterm complete_lines "$1" 'dzfs ver' 'dzfs boot --snap' 'dzfs boot --machine rc' 'dzfs ls my' \
        'dzfs cat my\ disk.img h' 'dzfs get -C there my\ disk.img s' 'dzfs cat my\ disk.img \$' \
        'dzfs rm --partition 2 my\ disk.img o' 'dzfs undelete my\ disk.img ' \
        'dzfs cp my\ disk.img my' 'dzfs cp my\ disk.img new.img h' 'dzfs put --conv' 'dzfs di' >actual
    check diff - actual <<'END'
dzfs verify
dzfs boot --snapshot
dzfs boot --machine rcbus
dzfs ls my disk.img
dzfs cat my disk.img hello
dzfs get -C there my disk.img secret
dzfs cat my disk.img $(id)&
dzfs rm --partition 2 my disk.img other
dzfs undelete my disk.img ~one
dzfs cp my disk.img my disk.img
dzfs cp my disk.img new.img hello
dzfs put --convert
dzfs diff
END
}

test_bash() {
    completes bash
}

test_zsh() {
    completes zsh
}

run_tests "$@"
