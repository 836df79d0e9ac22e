#!/bin/bash
# Keeps the manual in step with the program.
source "$(dirname "$0")/../harness/lib.sh"

commands() {
    dzfs --help | sed -n 's/^  \([a-z]*\) .*/\1/p'
}

# compare_flags PAGE COMMAND...: the page must describe the options in --help, and no others.
compare_flags() {
    diff <("${@:2}" --help | sed -n 's/^  \(-., \|    \)\(--[a-z-]*\).*/\1\2/p' | grep -oE -- '-[-A-Za-z]+' |
        grep -vxE -- '-h|--help' | sort) \
        <(grep '^\.It Fl' "$SOURCE/man/$1" | grep -oE 'Fl [-A-Za-z]+' | sed 's/Fl /-/' |
            grep -vxE -- '-h|--help' | sort -u) || fail "$1 and --help differ"
}

test_each_command_has_a_page_with_its_flags() {
    local command
    (($(commands | wc -l) >= 20))
    for command in $(commands); do
        compare_flags "dzfs-$command.1" dzfs "$command"
        has "$SOURCE/man/dzfs.1" "Xr dzfs-$command 1"
    done
    compare_flags mount.dzfs.8 mount.dzfs
}

test_each_page_has_examples_and_exit_codes() {
    local page
    for page in "$SOURCE"/man/*.[18]; do
        has "$page" '.Sh EXAMPLES'
        has "$page" '.Sh EXIT STATUS'
    done
}

test_the_pages_are_clean() {
    need mandoc
    # Where the pages that they refer to are installed is no fault of theirs; ours must exist.
    mandoc -Tlint "$SOURCE"/man/*.[0-9] >report 2>/dev/null || true
    same "$(sed '/referenced manual not found/d' report)" ''
    local page
    grep -ohE '^\.(It )?Xr [a-z.]*dzfs[a-z-]* [0-9]' "$SOURCE"/man/*.[0-9] | awk '{ print $(NF - 1) "." $NF }' | sort -u >pages
    while read -r page; do
        [[ -f $SOURCE/man/$page ]] || fail "no $page"
    done <pages
}

test_every_link_in_the_docs_leads_somewhere() {
    local page link
    for page in "$SOURCE"/README.md "$SOURCE"/docs/*.md; do
        while read -r link; do
            [[ -e $(dirname "$page")/$link ]] || fail "$page: no $link"
        done < <({ grep -oE '\]\([^)#:]+[)#]' "$page" || true; } | sed 's/^..//; s/.$//')
        [[ $page == */README.md ]] || has "$SOURCE/README.md" "(docs/${page##*/})"
    done
}

run_tests "$@"
