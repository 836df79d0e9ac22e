#!/bin/bash
# The harness itself: a test that proves nothing must fail.
# shellcheck disable=SC2016 # the bodies are for another shell
source "$(dirname "$0")/../harness/lib.sh"

# run_body STATUS BODY: runs a script whose one test has that body.
run_body() {
    printf 'source %q\ntest_it() {\n%s\n}\nrun_tests\n' "$SOURCE/tests/harness/lib.sh" "$2" >inner.sh
    expect "$1" bash inner.sh
}

test_a_true_assertion_passes() {
    run_body 0 'echo text >file; lacks file other; same "$(false || true)" ""'
    has "$OUT" 'ok 1 - test_it'
}

test_lacks_needs_its_file() {
    run_body 1 'lacks missing text'
    has "$ERR" 'cannot read missing'
}

test_a_test_needs_an_assertion() {
    run_body 1 'true'
    has "$ERR" 'it asserts nothing'
}

test_a_failure_in_a_substitution_counts() {
    run_body 1 'same "$(cat missing)" ""'
    has "$ERR" 'failed: cat missing'
    run_body 1 'same "$(false | cat)" "$(true)"'
    run_body 1 'check cmp <(false) /dev/null'
}

test_a_failed_assertion_in_a_subshell_counts() {
    run_body 1 '(same a b) || true'
    has "$ERR" "got 'a', not 'b'"
}

run_tests "$@"
