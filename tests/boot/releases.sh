#!/bin/bash
# The released dzOS ROMs, with no flag but --rom.
source "$(dirname "$0")/../harness/machine.sh"

declare -A machines=(
    [2022.08.26.8]=mark1 [2022.09.06.4]=mark1 [2022.10.03.4]=mark1 [2022.11.23.18.21]=mark1-sd
    [2022.12.24.18.54]=mark2 [2022.12.25.13.07]=mark2 [2023.01.11.18.28]=mark2
    [2023.01.20.17.31]=mark2 [2023.11.12.14.50]=mark3
)

test_each_verifies_renames_and_deletes() {
    local version size
    for size in 0 1 513 32768; do
        bytes $size 1 >"size$size"
    done
    for version in "${!machines[@]}"; do
        need_rom "dzOS.$version.bin"
        dzfs mkfs d.img -f
        dzfs put d.img size*
        expect 0 dzfs verify d.img --rom "$ROM" --json
        same "$(jq -r '.rom + " " + .machine' "$OUT")" "dzOS $version ${machines[$version]}"
        expect 0 boot d.img --rom "$ROM" -c 'rename size1,other' -c 'delete size513'
        same "$(dzfs ls d.img | sort | xargs)" 'other size0 size32768'
    done
}

test_each_is_placed_when_patched_and_known_when_padded() {
    local version
    dzfs mkfs d.img
    for version in "${!machines[@]}"; do
        need_rom "dzOS.$version.bin"
        cp "$ROM" patched
        patch patched 7 '\0125'
        expect 0 dzfs verify d.img --rom patched --json
        same "$(jq -r .machine "$OUT")" "${machines[$version]}"
        cat "$ROM" <(head -c 16384 /dev/zero) >padded
        objcopy -I binary -O ihex padded padded.hex
        expect 0 dzfs verify d.img --rom padded.hex --json
        same "$(jq -r .rom "$OUT")" "dzOS $version"
    done
}

# replay TRANSCRIPT: types what the transcript shows was typed, and demands the same output.
replay() {
    need_rom "dzOS.${1%-*}.bin"
    local transcript=$DZFS_TEST_DATA/transcripts/$1.txt
    sed -nE 's/^(DSK1)?> (disklist|.+)/\2/p; s/.*\(yes\/no\) //p; s/^filename\? //p' "$transcript" |
        sed 's/BAT Entry.*//; s/^disklist.*/disklist/' >keys
    expect 0 boot d.img --rom "$ROM" --clock "$CLOCK" <keys
    diff <(printf '%s\n' "$(<"$transcript")") <(printf '%s\n' "$(<"$OUT")")
}

test_the_transcripts_are_reproduced() {
    need_data
    local name
    for name in 2022.10.03.4 2022.11.23.18.21 2022.12.25.13.07; do
        rm -f d.img
        truncate -s "$([[ $name == 2022.10* ]] && echo 128188416 || echo 33M)" d.img
        replay $name-write
        [[ ! -s $ERR ]]
    done
    for name in 2023.01.20.17.31 2023.11.12.14.50; do
        zcat "$DZFS_TEST_DATA/images/mark2.img.gz" >d.img
        replay $name-read
    done
}

test_a_large_save_in_slot_2_hits_the_superblock() {
    need_rom dzOS.2022.12.25.13.07.bin
    dzfs mkfs d.img
    touch one two
    dzfs put d.img one two
    expect 0 boot d.img --rom "$ROM" -c 'save 4420,32500' -c big
    has "$ERR" 'overwritten the superblock'
    expect 1 dzfs fsck -y d.img
    expect 0 dzfs verify d.img --rom "$ROM"
}

# It runs data as code, and returns from that to address 0, whatever the superblock's date.
test_halt_in_the_first_sd_release_is_seen_to_crash() {
    need_rom dzOS.2022.11.23.18.21.bin
    local time
    for time in 1700000000 1701234567; do
        SOURCE_DATE_EPOCH=$time dzfs mkfs d.img -s 2M -f
        expect 1 boot d.img --rom "$ROM" --clock 2023-11-09 -c halt
        has "$ERR" "ran into the ROM's start-up code"
    done
}

test_only_compactflash_releases_save_under_a_name_in_use() {
    echo text >taken
    local -A names=([2022.10.03.4]='taken taken,1' [2022.11.23.18.21]=taken)
    local version
    for version in "${!names[@]}"; do
        need_rom "dzOS.$version.bin"
        dzfs mkfs d.img -f
        dzfs put d.img taken
        expect 0 boot d.img --rom "$ROM" -c 'save 4420,10' -c taken
        same "$(dzfs ls d.img | xargs)" "${names[$version]}"
    done
}

test_verify_finds_a_release_that_cannot_write_past_slot_15() {
    need_rom dzOS.2022.12.25.13.07.bin
    dzfs mkfs d.img
    expect 0 dzfs verify d.img --rom "$ROM" --write
    touch file{01..16}
    dzfs put d.img file*
    expect 1 dzfs verify d.img --rom "$ROM" --write
    has "$OUT" "FAIL  the guest's save: saved1 is not on the disk"
}

test_compactflash_releases_pad_a_short_name() {
    need_rom dzOS.2022.10.03.4.bin
    dzfs mkfs d.img
    expect 0 boot d.img --rom "$ROM" -c 'save 4420,10' -c new
    same "$(dzfs ls d.img)" newe
}

test_a_rom_is_not_taken_for_a_disk() {
    need_rom "$MARK3"
    cp "$ROM" rom.bin
    expect 2 boot rom.bin
    has "$ERR" 'rom.bin is the dzOS 2023.11.12.14.50 ROM, not a disk; did you mean --rom?'
}

test_the_keyboard_interrupt_breaks_save() {
    need_rom "$MARK3"
    dzfs mkfs d.img
    expect 0 boot d.img --rom "$ROM" -c 'save 4420,10' -c wanted
    same "$(dzfs ls d.img)" save
}

test_the_earliest_releases_run_as_far_as_their_faults_allow() {
    dzfs mkfs d.img --partitions 1
    bytes 400 1 >small
    bytes 600 1 >large
    dzfs put d.img small large --load 5000
    need_rom dzOS.2022.06.22.2.bin
    expect 0 boot d.img --rom "$ROM" -c 'poke 2570,41' -c 'peek 2570' -c 'load small'
    grep -q '^41' "$OUT"
    has "$OUT" 'loaded successfully'
    need_rom dzOS.2022.07.19.16.bin
    expect 0 boot d.img --rom "$ROM" -c 'load small'
    has "$OUT" 'File not found'
    has "$ERR" 'inside the ROM'
    need_rom dzOS.2022.07.20.21.bin
    expect 1 dzfs verify d.img --rom "$ROM"
    has "$OUT" 'ok    small'
    has "$OUT" 'FAIL  large'
    need_rom dzOS.2022.08.09.58.bin
    expect 1 boot d.img --rom "$ROM"
    has "$ERR" 'cannot start'
}

run_tests "$@"
