#!/bin/bash
# A mount, the tools and a guest change one image at the same time, at random, and are killed at
# random. No change that was acknowledged may be lost, and fsck must find the disk clean.
#
# In each round every actor has files of its own, which were another's in the round before. The
# folder `model` has a file for each that should exist. The change that an actor is making is also
# in `doubt`, where an empty file means "absent", until it is acknowledged.
# SEED and ROUNDS choose another run.
source "$(dirname "$0")/guest.sh"

: "${SEED:=1}" "${ROUNDS:=4}"
STEPS=6
SIZES=(1 700 5000 20000)

# plan ACTOR: picks NAME, and CONTENT for it or nothing to remove it.
plan() {
    NAME=f$(((ROUND + $1) % 3))$((RANDOM % 3))
    CONTENT=c$((RANDOM % ${#SIZES[@]}))
    if [[ -e model/$NAME ]] && ((RANDOM % 3 == 0 || $1 == 2)); then
        CONTENT=
    fi
    cat "${CONTENT:-/dev/null}" >"doubt/$NAME"
}

acknowledge() {
    if [[ $CONTENT ]]; then
        mv "doubt/$NAME" model/
    else
        rm "doubt/$NAME" "model/$NAME"
    fi
    echo "$1" >>acknowledged
}

change_by_mount() {
    if [[ $CONTENT ]]; then cp "$CONTENT" "m/$NAME"; else rm "m/$NAME"; fi
}

# Each actor stops at its first failure, which only a kill may cause.
mount_actor() {
    local step
    for ((step = 0; step < STEPS; step++)); do
        plan 0
        if ! change_by_mount 2>>failures; then
            [[ $VICTIM == mount ]] || fail "the mount failed: $(<failures)"
            return
        fi
        acknowledge mount
    done
}

tools_actor() {
    local step status limit=60
    for ((step = 0; step < STEPS; step++)); do
        plan 1
        status=0
        [[ $VICTIM != tools ]] || ((step < 2)) || limit=0.00$((1 + RANDOM % 9))
        if [[ $CONTENT ]]; then
            timeout --foreground -s KILL $limit dzfs put -f "$IMAGE" "doubt/$NAME" || status=$?
        else
            timeout --foreground -s KILL $limit dzfs rm "$IMAGE" "$NAME" || status=$?
        fi
        ((status != 137 && status != 124)) || return 0
        same $status 0
        acknowledge tools
        ((RANDOM % 5)) || dzfs compact "$IMAGE"
    done
}

change_by_guest() {
    if [[ $CONTENT ]]; then
        say "load $CONTENT" && say "save 5000,${SIZES[${CONTENT#c}]}" '?' && say "$NAME" &&
            said 'File saved'
    else
        say "delete $NAME" && said 'File deleted'
    fi
}

guest_actor() {
    local step
    trap '' PIPE
    for ((step = 0; step < STEPS; step++)); do
        plan 2
        if ! change_by_guest 2>/dev/null; then
            same "$VICTIM" guest
            return
        fi
        # A gzip image is stored once the guest waits, which is just after its prompt appears.
        [[ $IMAGE != *.gz ]] || say '' 2>/dev/null || return 0
        acknowledge guest
    done
}

# Settles each change in doubt by what the disk holds, then compares the disk with the model.
compare_with_model() {
    local doubt name
    rm -rf disk
    mkdir disk
    dzfs get "$IMAGE" -C disk
    rm disk/c?
    for doubt in doubt/*; do
        name=${doubt#doubt/}
        if [[ -s $doubt ]] && cmp -s "$doubt" "disk/$name"; then
            cp "$doubt" model/
        elif [[ ! -s $doubt && ! -e disk/$name ]]; then
            rm "model/$name"
        elif [[ $VICTIM == mount && ! -e model/$name && -e disk/$name && ! -s disk/$name ]]; then
            touch "model/$name" # created, and not yet written
        fi
        rm "$doubt"
    done
    check diff -r model disk
    expect 0 dzfs fsck "$IMAGE"
}

# act ACTOR SEED
act() {
    RANDOM=$2
    "$1_actor"
}

run_round() {
    local actors=() actor seed victims=(nobody mount tools guest)
    VICTIM=${victims[(ROUND + SEED) % 4]}
    for actor in mount tools guest; do
        seed=$RANDOM
        act $actor "$seed" &
        actors+=($!)
    done
    sleep "0.0$((RANDOM % 10))"
    [[ $VICTIM != mount ]] || kill -KILL "$DAEMON"
    [[ $VICTIM != guest ]] || kill -KILL "$GUEST"
    for actor in "${actors[@]}"; do
        wait "$actor"
    done
    compare_with_model

    if [[ $VICTIM == mount ]]; then
        wait "$DAEMON" || true
        unmount
        start_mount "$IMAGE"
    elif [[ $VICTIM == guest ]]; then
        wait "$GUEST" || true
        start_guest "$IMAGE"
    fi
    check diff -r -x 'c?' model m
}

work_together() {
    local i
    need_fuse
    defer unmount
    shopt -s nullglob
    IMAGE=$1
    RANDOM=$SEED
    mkdir model doubt
    dzfs mkfs "$IMAGE" -s 600K
    for i in "${!SIZES[@]}"; do
        bytes "${SIZES[i]}" $((i + 1)) >"c$i"
    done
    dzfs put "$IMAGE" c? --load 5000
    start_mount "$IMAGE"
    start_guest "$IMAGE"
    for ((ROUND = 0; ROUND < ROUNDS; ROUND++)); do
        run_round
    done
    stop_guest 0
    stop_mount
    lacks guest.log 'the guest has'
    lacks guest.log 'was lost'
    same "$(sort -u acknowledged | xargs)" 'guest mount tools'
}

test_on_a_plain_image() {
    work_together d.img
}

test_on_a_gzip_image() {
    work_together d.img.gz
}

run_tests "$@"
