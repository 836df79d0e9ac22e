#!/bin/bash
# C programs: the start-up file, the library and dzfs-cc.
source "$(dirname "$0")/../harness/machine.sh"
PATH=$SOURCE/sdcc:$PATH

# build: compiles standard input into the program `job`, on a new disk d.img.
build() {
    need sdcc
    { printf '#include <%s.h>\n' dzos stdio stdlib string && cat; } >job.c
    expect 0 dzfs-cc job.c --Werror
    dzfs mkfs d.img -q
    dzfs put d.img job.ihx --convert --as job
}

the_example() {
    need sdcc
    expect 0 dzfs-cc "$SOURCE/examples/note.c" --Werror
    expect 0 dzfs run note.ihx todo --status --check --keep saved <<<'Buy more RAM.'
    has "$OUT" 'todo holds 13 bytes.'
    lacks "$ERR" stack
    same "$(<saved/todo)" 'Buy more RAM.'
    expect 2 dzfs run note.ihx --status
    same "$(<"$OUT")" 'Usage: note NAME'
}
with_each_rom the_example

start_up() {
    build <<'END'
int given = 41, zeroed;
static unsigned sum(unsigned n) { char room[20]; room[0] = 0; return n ? n + sum(n - 1) + room[0] : 0; }
int main(int argc, char **argv) {
    char *heap = malloc(100);
    printf("[%d %d %u %s]", ++given, zeroed++, sum(200), heap ? strcpy(heap, "heap") : heap);
    while (*argv)
        printf("<%s>", *argv++);
    printf(" %d\n", argc);
    dzos_exit(0);
    puts("not reached");
    return 0;
}
END
    expect 0 dzfs boot d.img -c 'job one  a-word-of-over-16-letters,3 4' -c 'run 4420'
    has "$OUT" '[42 0 20100 heap]<job><one><a-word-of-over-16-letters><3><4> 5'
    has "$OUT" '[42 0 20100 heap]<run><4420> 2'
    lacks "$OUT" 'not reached'
}
with_each_rom start_up

lines_and_keys() {
    build <<'END'
int main(void) {
    char text[20] = "";
    for (int c, i = 0; (c = getchar()) != EOF;)
        text[i++] = c == '\n' ? '|' : c;
    printf("[%s]", text);
    while (!dzos_key_ready())
        continue;
    printf("[%02x]", dzos_key());
    printf("[%d]\n", dzos_key_ready());
    return 0;
}
END
    printf '%s\n' 'type job' 'press abx\x08c\rd\r\x04' 'press \x08' >script
    expect 0 dzfs boot d.img --script script
    has "$OUT" '[abc|d|][08][0]'
}
with_each_rom lines_and_keys

files() {
    build <<'END'
static char data[1100];
int main(void) {
    uint16_t size = 0;
    memset(data, '#', sizeof data);
    printf("<small %d>", dzos_load("numbers", data, 1091, &size) == DZOS_BAD_SIZE);
    printf("<load %d", dzos_load("numbers", data, 1092, &size));
    printf(" %u %c>", size, data[size]);
    printf("<missing %d>", dzos_load("none", data, 1, &size) == DZOS_NOT_FOUND);
    printf("<name %d>", dzos_save("a b", data, 1, DZOS_USR) == DZOS_BAD_NAME);
    printf("<empty %d>", dzos_save("a", data, 0, DZOS_USR) == DZOS_BAD_SIZE);
    printf("<exists %d>", dzos_save("job", data, 1, DZOS_USR) == DZOS_EXISTS);
    printf("<save %d>", dzos_save("fourteen-chars", data, size, DZOS_TXT));
    char name[] = "fa";
    while (dzos_save(name, data, 1, DZOS_BIN) == DZOS_OK)
        name[1]++;
    printf("<full %s %d>", name, dzos_save(name, data, 1, DZOS_BIN) == DZOS_NO_SLOT);
    printf("<delete %d>\n", dzos_delete("numbers"));
    return 0;
}
END
    seq 300 >numbers
    dzfs put d.img numbers
    expect 0 dzfs boot d.img -c job
    same "$(grep -o '<[^>]*>' "$OUT" | tr -d '\n')" \
        '<small 1><load 0 1092 #><missing 1><name 1><empty 1><exists 1><save 0><full fn 1><delete 0>'
    check cmp numbers <(dzfs cat d.img fourteen-chars)
    expect 0 dzfs ls -l d.img
    has "$OUT" '2  TXT'
    lacks "$OUT" numbers
    expect 0 dzfs fsck d.img
}
with_each_rom files

a_lost_save_is_an_error() {
    build <<'END'
int main(void) {
    printf("<%d>\n", dzos_save("lost", "text", 4, DZOS_TXT) == DZOS_DISK_ERROR);
    return 0;
}
END
    dzfs mkfs f.img --floppy hd -q
    dzfs cp d.img f.img job
    expect 0 dzfs boot d.img --floppy f.img --write-protect -c 'dsk 0' -c job
    has "$OUT" '<1>'
}
with_each_rom a_lost_save_is_an_error

screen() {
    build <<'END'
static void show(uint8_t columns) {
    struct dzos_registers cpu = {0};
    char text[7] = "";
    dzos_screen_print(columns - 4, 2, "Hello");
    dzos_vram_read(*(uint16_t *)0x418A + 3 * columns - 4, text, 5);
    cpu.a = 'q';
    dzos_call(0x3F40, &cpu);
    printf("<%s %c %d>", text[4] == 'o' ? "too long" : (text[4] = 0, (const char *)text), cpu.a, dzos_joystick(1));
}
int main(void) {
    dzos_screen_mode(DZOS_GRAPHICS_1);
    show(32);
    dzos_screen_colours(15, 4);
    dzos_screen_mode(DZOS_TEXT);
    dzos_wait_frame();
    show(40);
    return 0;
}
END
    printf '%s\n' 'joystick 1 up fire' 'type job' 'type cat' 'expect Catalogue' >script
    expect 0 dzfs boot d.img --script script
    has "$OUT" '<Hell Q 17><Hell Q 17>'
}
with_each_rom screen

test_a_program_may_have_several_files_and_its_own_putchar() {
    need sdcc
    echo 'int twice(int c); int putchar(int c) { return twice(c); }' >out.c
    printf '#include <dzos.h>\n#include <stdio.h>\n%s\n' \
        'int twice(int c) { struct dzos_registers r; r.a = c; dzos_call(8, &r); dzos_call(8, &r); return c; }
         int main(void) { printf(WORD); return 0; }' >job.c
    expect 0 dzfs-cc -o both.ihx job.c out.c -D 'WORD="abc"'
    has both.noi _twice
    expect 0 dzfs run both.ihx
    same "$(<"$OUT")" aabbcc
}

test_what_cannot_work_leaves_no_program() {
    need sdcc
    echo 'int main(void) { return missing; }' >job.c
    expect 1 dzfs-cc job.c
    has "$ERR" 'cannot compile job.c'
    echo 'int missing(void); int main(void) { return missing(); }' >job.c
    expect 1 dzfs-cc job.c
    has "$ERR" 'cannot link'
    echo 'char a[30000], b[19000]; int main(void) { return a[0] + b[0]; }' >job.c
    expect 1 dzfs-cc job.c
    has "$ERR" 'fit below the stack'
    expect 2 dzfs-cc job.c -o job.c
    expect 2 dzfs-cc
    same "$(ls)" job.c
}

run_tests "$@"
