#!/bin/bash
# The disks and ROMs that dzfs boot takes.
source "$(dirname "$0")/../harness/machine.sh"

test_a_blank_image_is_formatted_and_filled_from_inside() {
    truncate -s 2M d.img
    expect 0 boot d.img -c 'formatdsk NEW' -c yes -c 'poke 5000,41' -c 'save 5000,1' -c one
    same "$(dzfs label d.img) $(dzfs cat d.img one) $(stat -c %s d.img)" 'NEW A 2097152'
    [[ ! -s $ERR ]]
    expect 0 dzfs fsck d.img
}

test_writes_reach_a_gzip_image_unless_it_is_a_snapshot() {
    dzfs mkfs d.img -s 1M
    gzip d.img
    cp d.img.gz before
    expect 0 boot d.img.gz --snapshot -c 'save 5000,9' -c kept -c cat
    has "$OUT" 'kept            USR'
    cmp d.img.gz before
    expect 0 boot d.img.gz -c 'save 5000,9' -c kept
    same "$(dzfs ls d.img.gz)" kept
}

test_a_signal_stores_the_writes_and_frees_the_lock() {
    dzfs mkfs d.img -s 1M
    gzip d.img
    mkfifo keys
    exec 3<>keys
    dzfs boot d.img.gz <keys >seen &
    local pid=$! status=0
    defer kill $pid
    printf 'save 5000,9\nkept\n' >&3
    for _ in {1..1000}; do
        grep -q 'File saved' seen && break
        sleep 0.05
    done
    kill -TERM $pid
    wait $pid || status=$?
    same $status 143
    same "$(dzfs ls d.img.gz)" kept
}

test_writes_are_stored_while_the_guest_waits_for_input() {
    dzfs mkfs d.img.gz -s 1M
    mkfifo keys
    exec 3<>keys
    dzfs boot d.img.gz --timeout 60 <keys >seen &
    defer kill $!
    printf 'save 5000,9\nkept\n' >&3
    for _ in {1..400}; do
        cp d.img.gz copy.gz
        [[ $(dzfs ls copy.gz) ]] && break
        sleep 0.05
    done
    same "$(dzfs ls copy.gz)" kept
}

fifteen_images() {
    local unit
    for unit in {1..15}; do
        dzfs mkfs "$unit.img" -s 1M -L "DISK-$unit"
    done
    expect 0 boot {1..15}.img -c 'dsk 9' -c diskinfo -c disklist
    has "$OUT" 'DISK-9'
    has "$OUT" '15.img'
    expect 2 boot {1..15}.img 1.img
    has "$ERR" 'at most 15'
}
with_each_rom fifteen_images

test_a_card_folder() {
    mkdir card
    expect 1 boot card
    has "$ERR" 'has no _disks.cfg'
    dzfs mkfs card/MAIN.IMG -s 1M -L FIRST
    dzfs mkfs card/games.img -s 1M -L SECOND
    printf '# mine\r\nmain.img\r\ngone.img\r\ngames.img\r\n' >card/_disks.cfg
    expect 0 boot card -c 'dsk 2' -c diskinfo
    has "$OUT" SECOND
    has "$ERR" '_disks.cfg:3: there is no gone.img'
    printf 'gone%s.img\n' {1..16} >card/_disks.cfg
    expect 0 boot card
    has "$ERR" 'only the first 15 images are used'
    truncate -s 50M card/_disks.cfg
    expect 1 boot card
    has "$ERR" '_disks.cfg: too large'
}

floppies() {
    local density
    dzfs mkfs d.img -s 1M
    echo text >note
    for density in dd hd; do
        dzfs mkfs f.img --floppy $density -f
        dzfs put f.img note
        expect 0 boot d.img --floppy f.img -c 'dsk 0' -c 'load note' -c 'peek 4420'
        grep -qx 74 "$OUT"
    done
    cp f.img before
    expect 0 boot d.img --floppy f.img --write-protect -c 'dsk 0' -c 'delete note'
    cmp f.img before
    expect 0 boot d.img --floppy f.img -c 'dsk 0' -c 'delete note'
    same "$(dzfs ls f.img)" ''
    expect 0 boot d.img -c 'dsk 0'
    has "$OUT" 'No disk in FDD drive'
}
with_each_rom floppies

# writer NAME LOW HIGH: a program that writes the disk buffer, cleared, to that sector.
writer() {
    program "$1" <<<" call 3F6Ah
 ld bc,0
 ld de,$2+256*$3
 call 3E62h
 jp exit"
}

# sender NAME BYTE...: a program that sends those bytes to the disk controller, then 512 zeros.
sender() {
    local name=$1
    shift
    program "$name" <<<"$(printf ' ld a,%s\n out (83h),a\n' "$@")
 ld bc,2
 xor a
zero: out (83h),a
 djnz zero
 dec c
 jr nz,zero
 jp exit"
}

test_what_the_controller_turns_down_is_explained() {
    dzfs mkfs f.img --floppy hd
    sender closed 0B4h 1 0B3h 1 0 0
    sender density 0A6h 0A3h 0 0 0
    sender absent 0B3h 2 0 0
    cat d.img f.img >before
    local -A cases=([closed]='d.img: a write by the guest was refused: the image is not open'
        [density]='disk: write unit 0: the drive is set to the other density'
        [absent]='disk: write unit 2 sector 0: no disk')
    local name
    for name in "${!cases[@]}"; do
        expect 0 boot d.img --floppy f.img --trace disk -c "$name"
        has "$ERR" "${cases[$name]}"
    done
    cat d.img f.img | cmp - before
}

test_a_low_level_format_reaches_a_gzip_floppy() {
    dzfs mkfs f.img.gz --floppy hd
    sender format 0A8h
    expect 0 boot d.img --floppy f.img.gz -c format
    same "$(zcat f.img.gz | tr -d '\366' | wc -c)" 0
    [[ ! -s $ERR ]]
}

test_a_gzip_image_that_cannot_be_stored_is_reported_and_kept() {
    dzfs mkfs d.img.gz -s 1M
    cp d.img.gz before
    (
        ulimit -f 4
        expect 1 boot d.img.gz -c 'save 0,16000' -c large
        has "$ERR" "d.img.gz: cannot store the guest's writes: File too large"
    )
    cmp d.img.gz before
}

test_a_guest_cannot_write_outside_its_image() {
    writer past 0 8
    cp d.img before
    expect 0 boot d.img -c past
    has "$ERR" 'refused: beyond the end of the image'
    cmp d.img before
}

test_destroying_the_superblock_is_allowed_but_warned_of() {
    writer clobber 0 0
    expect 0 boot d.img --snapshot -c clobber
    has "$ERR" 'the image itself is unchanged'
    expect 0 boot d.img -c clobber
    has "$ERR" 'd.img: the guest has overwritten the superblock'
    same "$(od -An -tx1 -N2 d.img)" ' 00 00'
}

test_a_host_that_cannot_write_ends_the_run() {
    dzfs mkfs d.img -s 1M
    (
        ulimit -f 16
        expect 1 boot d.img -c 'save 5000,9' -c lost -c cat
        has "$ERR" 'd.img: cannot write sector 65: File too large'
    )
}

test_a_later_partition_boots_as_a_disk() {
    dzfs mkfs d.img --partitions 2
    echo text >note
    dzfs put d.img note --partition 2
    expect 0 boot d.img --partition 2 -c 'rename note,memo'
    same "$(dzfs ls d.img --partition 2) and $(dzfs ls d.img)" 'memo and '
    expect 0 dzfs verify d.img --partition 2 --write
    has "$OUT" 'ok    memo'
    expect 1 boot d.img --partition 3
    has "$ERR" partition
}

test_images_that_cannot_be_used() {
    dzfs mkfs d.img -s 1M
    : >empty.img
    expect 1 boot absent.img
    has "$ERR" 'absent.img: No such file'
    expect 1 boot empty.img
    has "$ERR" 'too small'
    expect 1 boot d.img ./d.img
    has "$ERR" 'two drives'
    expect 1 boot --floppy d.img
    has "$ERR" 'a floppy has 1440 or 2880 sectors, not 2048'
}

# rom NAME PORT...: a ROM that reads those ports and prints "up".
rom() {
    local name=$1
    shift
    {
        printf ' in a,(%s)\n' 0 "$@"
        printf ' ld a,5\n out (80h),a\n ld a,68h\n out (80h),a\n'
        printf ' ld a,"u"\n out (81h),a\n ld a,"p"\n out (81h),a\n halt\n ds 16384-$,255\n'
    } >rom.asm
    pasmo rom.asm "$name"
    pasmo --hex rom.asm "$name.hex"
}

test_an_unknown_rom_is_placed_by_its_ports() {
    local -A ports=([mark1]='17h' [mark1-sd]='83h' [mark2]='83h 11h' [mark3]='83h 11h 5Eh')
    local machine
    for machine in "${!ports[@]}"; do
        # shellcheck disable=SC2086 # several words
        rom r ${ports[$machine]}
        expect 0 boot --rom r
        same "$(<"$OUT")" up
        has "$ERR" "looks like one for $machine ("
    done
    rom r
    expect 0 boot --rom r
    has "$ERR" 'looks like one for mark3 ('
    { printf '\x76' && bytes 524287 1; } >large
    truncate -s 512K large
    expect 0 boot --rom large
    has "$ERR" 'looks like one for rcbus ('
    printf '\x18\xFE' >silent
    expect 1 boot --rom silent
    has "$ERR" 'name one with --machine'
}

test_a_machine_refuses_parts_that_it_lacks() {
    rom r
    dzfs mkfs f.img --floppy hd
    dzfs mkfs d.img -s 1M
    local -A cases=(['--window']='no video' ['--wav w']='no sound' ['--floppy f.img']='no floppy'
        ['--serial-b p']='no second serial' ['d.img f.img']='at most 1 disk')
    local words
    for words in "${!cases[@]}"; do
        # shellcheck disable=SC2086 # several words
        expect 2 boot --rom r --machine mark1 $words
        has "$ERR" "${cases[$words]}"
    done
    expect 1 boot --machine mark1-sd
    has "$ERR" 'mark1-sd has no built-in ROM'
}

test_roms_as_hex_and_as_dumps_of_larger_chips() {
    rom r
    head -c 16384 /dev/zero | tr '\0' '\377' >erased
    cat r erased erased erased >padded
    cat erased r >upper
    cat r r >mirrored
    sed 's/\r*$/\r/' r.hex | iconv -f ASCII -t UTF-16 >wide.hex
    cat <(printf ':020000020000FC\n:0400000500000000F7\n') r.hex >linked.hex
    local file
    for file in r.hex wide.hex linked.hex padded upper mirrored; do
        DZFS_ROM=$file expect 0 boot --machine mark3
        same "$(<"$OUT")" up
    done
}

test_roms_that_cannot_be_used() {
    rom r
    sed '2s/FF/FE/' r.hex >flipped.hex
    head -n 3 r.hex >cut.hex
    printf ':020000040100F9\n:0100000000FF\n' >far.hex
    printf ':0100000000FF\nnonsense\n' >text.hex
    printf ':0200000000FE\n' >short.hex
    printf ':00000009F7\n' >type.hex
    : >empty
    truncate -s 2M huge
    cat r <(bytes 100 1) >long
    local -A cases=([flipped.hex]=":2: the record's checksum" [cut.hex]='cut short' [far.hex]='beyond the largest'
        [text.hex]=':2: this is not' [short.hex]='length is wrong' [type.hex]='type is unknown'
        [empty]='is blank' [huge]='too large' [long]='holds only 16384' [absent]='No such file')
    local file
    for file in "${!cases[@]}"; do
        expect 1 boot --rom "$file" --machine mark3
        has "$ERR" "${cases[$file]}"
    done
}

run_tests "$@"
