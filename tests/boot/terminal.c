/* dzfs boot at a terminal. */
#include "tests/harness/pty.h"
#include "tests/harness/unit.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

#define ESCAPE "\x1D"

static struct pty pty;
static struct termios usual;

static pid_t boot(const char *arguments)
{
    char command[512];
    snprintf(command, sizeof command, "exec \"$DZFS\" boot %s", arguments);
    pty_open(&pty);
    tcgetattr(pty.slave, &usual);
    pid_t pid = pty_start(&pty, command);
    pty_expect(&pty, "Ctrl-] then q quits");
    pty_expect(&pty, "> ");
    return pid;
}

static void type(const char *keys)
{
    pty_send(&pty, keys, strlen(keys));
}

static bool is_as_usual(void)
{
    struct termios now;
    return tcgetattr(pty.slave, &now) == 0 && now.c_lflag == usual.c_lflag &&
           now.c_iflag == usual.c_iflag && now.c_oflag == usual.c_oflag &&
           memcmp(now.c_cc, usual.c_cc, sizeof now.c_cc) == 0;
}

/* `wanted` is a status as waitpid() gives it. */
static void finish(pid_t pid, int wanted)
{
    int status = pty_wait(&pty, pid);
    CHECK(status == wanted, "status %#x, not %#x: %s", status, wanted, pty.seen + pty.matched);
    CU_ASSERT(is_as_usual());
    pty_close(&pty);
}

static void quit(pid_t pid)
{
    type(ESCAPE "q");
    finish(pid, 0);
}

static void backspace_and_enter_work_and_quitting_restores_the_terminal(void)
{
    pid_t pid = boot("");
    CU_ASSERT_FALSE(is_as_usual());
    CU_ASSERT_PTR_NOT_NULL(strstr(pty.seen, "\033[")); /* in colour */
    for (const char *key = "peex\x7Fk 0\r"; *key; key++) {
        pty_send(&pty, key, 1);
        pty_read(&pty, 1000);
    }
    pty_expect(&pty, "F3");
    type(ESCAPE "?");
    pty_expect(&pty, "Ctrl-] twice types it");
    type(ESCAPE "r");
    pty_expect(&pty, "DISK0");
    quit(pid);
}

static void paste_4_kib(const char *rom)
{
    run_shell("printf ' org 4420h\\n jp start\\n dw 4420h\\nstart: ld hl,5000h\\nnext: rst 10h\\n "
              "ld (hl),a\\n"
              " inc hl\\n ld b,0\\n djnz $\\n ld a,h\\n cp 60h\\n jr nz,next\\n ld "
              "hl,5000h\\nshow: ld a,(hl)\\n rst 8\\n"
              " inc hl\\n ld a,h\\n cp 60h\\n jr nz,show\\n ld hl,(40CFh)\\n jp (hl)\\n' >p.asm && "
              "pasmo p.asm slow &&"
              "\"$DZFS\" mkfs d.img -s 1M -f >/dev/null && \"$DZFS\" put d.img slow");
    char arguments[400], text[4096 + 1] = "";
    snprintf(arguments, sizeof arguments, "d.img --turbo %s%s", rom ? "--rom " : "",
             rom ? rom : "");
    uint64_t seed = 4;
    for (size_t i = 0; i < sizeof text - 1; i++)
        text[i] = (char)('!' + unit_random(&seed) % 94);
    pid_t pid = boot(arguments);
    type("cat\r\nslow\n");
    type(text);
    pty_expect(&pty, "Disk Catalogue");
    pty_expect(&pty, text);
    quit(pid);
}

static void a_paste_arrives_whole_and_in_order(void)
{
    paste_4_kib(NULL);
}

static void a_paste_does_not_upset_real_dzos(void)
{
    const char *rom = unit_rom("dzOS.2023.11.12.14.50.bin");
    if (rom)
        paste_4_kib(rom);
}

static void a_typed_key_breaks_into_a_running_program(void)
{
    run_shell("printf ' org 4420h\\n jp start\\n dw 4420h\\nstart: ld a,\"@\"\\n rst 8\\nwork: inc "
              "de\\n djnz $\\n rst 18h\\n"
              " jr z,work\\n rst 10h\\n add a,\"0\"\\n rst 8\\n rst 8\\n ld hl,(40CFh)\\n jp "
              "(hl)\\n' >p.asm && pasmo p.asm work &&"
              "\"$DZFS\" mkfs d.img -s 1M -f >/dev/null && \"$DZFS\" put d.img work");
    pid_t pid = boot("d.img");
    type("work  \r");
    pty_expect(&pty, "@");
    type("\x03");
    pty_expect(&pty, "33");
    type("work  \r");
    pty_expect(&pty, "@");
    type(ESCAPE ESCAPE);
    pty_expect(&pty, "MM");
    quit(pid);
}

/* Makes d.img, with a program called guest. */
static void make_guest(const char *code)
{
    FILE *file = fopen("p.asm", "w");
    REQUIRE(file);
    fprintf(file, " org 4420h\n jp start\n dw 4420h\nstart:\n%s\n ld hl,(40CFh)\n jp (hl)\n", code);
    fclose(file);
    run_shell("pasmo p.asm guest && \"$DZFS\" mkfs d.img -s 1M -f >/dev/null &&"
              "\"$DZFS\" put d.img guest");
}

/* As BASIC does in an endless loop, the guest throws away every key but Ctrl-C. */
static pid_t paste_into_an_endless_loop(void)
{
    make_guest(" ld a,'@'\n rst 8\nwork: inc de\n djnz $\n rst 18h\n jr z,work\n rst 10h\n cp 3\n"
               " jr nz,work");
    pid_t pid = boot("d.img");
    type("guest \r");
    pty_expect(&pty, "@");
    type("poke 5000,5A\rpeek 5000\r");
    return pid;
}

static void a_typed_key_overtakes_a_paste_that_still_arrives_whole(void)
{
    pid_t pid = paste_into_an_endless_loop();
    type("\x03");
    pty_expect(&pty, "peek 5000");
    pty_expect(&pty, "5A");
    quit(pid);
}

static void a_paste_can_be_cancelled_or_is_reported(void)
{
    pid_t pid = paste_into_an_endless_loop();
    type(ESCAPE "c\x03peek 4420\r");
    pty_expect(&pty, "C3");
    CU_ASSERT_PTR_NULL(strstr(pty.seen, "poke"));
    quit(pid);

    pid = paste_into_an_endless_loop();
    type(ESCAPE "q");
    pty_expect(&pty, "some keys were not delivered");
    finish(pid, 0);
}

static void a_typed_key_reaches_a_guest_that_never_polls(void)
{
    /* Its interrupt handler, in a table at 6000, prints each key twice. */
    make_guest(" ld hl,6000h\nfill: ld (hl),low handler\n inc l\n ld (hl),high handler\n inc l\n"
               " jr nz,fill\n ld a,60h\n ld i,a\n ld a,'@'\n rst 8\n"
               "work: inc de\n jr work\n"
               "handler: in a,(81h)\n rst 8\n rst 8\n ei\n reti");
    pid_t pid = boot("d.img --turbo");
    type("guest \r");
    pty_expect(&pty, "@");
    type("\x03x");
    pty_expect(&pty, "xx");
    quit(pid);
}

static void raw_passes_every_byte_and_can_be_left(void)
{
    make_guest(" ld a,'@'\n rst 8\nagain: rst 10h\n rst 8\n jr again");
    pty_open(&pty);
    tcgetattr(pty.slave, &usual);
    pid_t pid = pty_start(&pty, "exec \"$DZFS\" boot d.img --raw -i -c guest");
    pty_expect(&pty, "@");
    char bytes[256] = "";
    for (size_t i = 1; i < sizeof bytes; i++)
        bytes[i - 1] = (char)i;
    type(bytes);
    pty_expect(&pty, bytes);
    for (int i = 0; i < 3; i++) {
        usleep(100000); /* a slow host only makes the pause longer */
        type(ESCAPE);
        if (i < 2)
            pty_expect(&pty, ESCAPE);
    }
    finish(pid, 0);
}

/* A slow host can only make this pass, so it is no timed test. */
static void an_idle_machine_keeps_to_real_time_even_with_turbo(void)
{
    time_t start = time(NULL);
    pid_t pid = boot("--turbo");
    sleep(1);
    type("peek 4193\r"); /* the jiffy counter's second byte, in units of 4.3 seconds */
    pty_expect(&pty, "4193");
    size_t answer = pty.matched;
    pty_expect(&pty, "> ");
    const char *digits = strchr(pty.seen + answer, '\n') + 1;
    while (*digits == '\033')
        digits = strchr(digits, 'm') + 1;
    CU_ASSERT(strspn(digits, "0123456789ABCDEF") == 2 &&
              strtol(digits, NULL, 16) <= (time(NULL) - start + 4) / 4);
    quit(pid);
}

static void halting_ends_the_run(void)
{
    pid_t pid = boot("--turbo -i -c 'poke 5000,1'");
    type("halt\r");
    finish(pid, 0);
}

static void a_crash_is_shown_and_the_run_goes_on(void)
{
    pid_t pid = boot("--turbo");
    type("run F000\r");
    pty_expect(&pty, "the guest crashed");
    pty_expect(&pty, "> ");
    quit(pid);
}

static void signals_and_time_outs_restore_the_terminal(void)
{
    static const int signals[] = {SIGTERM, SIGINT};
    for (size_t i = 0; i < COUNT_OF(signals); i++) {
        pid_t pid = boot("");
        kill(pid, signals[i]);
        finish(pid, signals[i]);
    }
    pid_t pid = boot("--timeout 1000");
    kill(pid, SIGALRM);
    finish(pid, W_EXITCODE(124, 0));
}

static void a_pause_stores_the_writes_to_a_gzip_image(void)
{
    run_shell("\"$DZFS\" mkfs d.img.gz -s 1M -f >/dev/null");
    pid_t pid = boot("d.img.gz --turbo");
    type("save 5000,9\rkept\r");
    pty_expect(&pty, "File saved");
    run_shell("for try in $(seq 400); do zcat d.img.gz | grep -qa kept && exit; sleep 0.05; done;"
              "false");
    quit(pid);
}

static void a_closed_terminal_ends_the_run(void)
{
    pid_t pid = boot("--timeout 60");
    pty_close(&pty);
    int status = 0;
    CU_ASSERT(waitpid(pid, &status, 0) == pid && status == W_EXITCODE(1, 0));
}

static void a_failure_restores_the_terminal(void)
{
    pid_t pid = boot("--screenshot no/such/folder.png");
    type(ESCAPE "q");
    finish(pid, W_EXITCODE(1, 0));
}

static void suspending_restores_the_terminal_until_it_goes_on(void)
{
    pid_t pid = boot("");
    for (int by_key = 0; by_key < 2; by_key++) {
        if (by_key)
            type(ESCAPE "z");
        else
            kill(pid, SIGTSTP);
        CU_ASSERT(WIFSTOPPED(pty_wait(&pty, pid)) && is_as_usual());
        kill(pid, SIGCONT);
        for (int tries = 0; is_as_usual() && tries < 10000; tries++)
            pty_read(&pty, 10);
        type("peek 0\r");
        pty_expect(&pty, "F3");
    }
    quit(pid);
}

int main(void)
{
    static const struct unit_test tests[] = {
        UNIT_TEST(backspace_and_enter_work_and_quitting_restores_the_terminal),
        UNIT_TEST(a_paste_arrives_whole_and_in_order),
        UNIT_TEST(a_paste_does_not_upset_real_dzos),
        UNIT_TEST(a_typed_key_breaks_into_a_running_program),
        UNIT_TEST(a_typed_key_overtakes_a_paste_that_still_arrives_whole),
        UNIT_TEST(a_paste_can_be_cancelled_or_is_reported),
        UNIT_TEST(a_typed_key_reaches_a_guest_that_never_polls),
        UNIT_TEST(raw_passes_every_byte_and_can_be_left),
        UNIT_TEST(an_idle_machine_keeps_to_real_time_even_with_turbo),
        UNIT_TEST(halting_ends_the_run),
        UNIT_TEST(a_crash_is_shown_and_the_run_goes_on),
        UNIT_TEST(signals_and_time_outs_restore_the_terminal),
        UNIT_TEST(a_pause_stores_the_writes_to_a_gzip_image),
        UNIT_TEST(a_closed_terminal_ends_the_run),
        UNIT_TEST(a_failure_restores_the_terminal),
        UNIT_TEST(suspending_restores_the_terminal_until_it_goes_on),
    };
    enter_scratch_folder();
    return unit_run(tests, COUNT_OF(tests));
}
