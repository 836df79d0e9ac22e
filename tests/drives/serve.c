/* dzfs serve on a pty, with this test or the emulator as the machine. */
#include "tests/harness/pty.h"
#include "tests/harness/unit.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

static struct pty line, messages;

static pid_t serve(const char *arguments)
{
    run_shell("\"$DZFS\" mkfs d.img -s 1M -f >/dev/null && cp d.img before");
    char command[256];
    pty_open(&line);
    pty_open(&messages);
    snprintf(command, sizeof command, "exec \"$DZFS\" serve %s d.img %s", line.path, arguments);
    pid_t pid = pty_start(&messages, command);
    pty_expect(&messages, "Serving 1 image");
    return pid;
}

static void stop(pid_t pid)
{
    kill(pid, SIGTERM);
    CU_ASSERT_EQUAL(pty_wait(&messages, pid), 0);
    pty_close(&line);
    pty_close(&messages);
}

static void a_write_split_across_reads_is_stored(void)
{
    pid_t pid = serve("--trace --baud 57600");
    uint8_t command[4 + 512] = {0xB3, 1, 0x00, 0x01};
    memset(command + 4, '\n', 512); /* which a terminal that is not raw would change */
    for (size_t sent = 0; sent < sizeof command; sent += 86) {
        pty_send(&line, command + sent, 86);
        usleep(2000);
    }
    pty_expect(&messages, "disk: write unit 1 sector 256");
    pty_send(&line, "\xB2\x01\x00\x01\xB0", 5);
    pty_expect(&line, "\x10");
    CU_ASSERT(line.length == 513 && memcmp(line.seen, command + 4, 512) == 0);
    run_shell("test $(cmp -l d.img before | wc -l) = 512"); /* while it still runs */
    stop(pid);
}

static long wake_ups(pid_t pid)
{
    char path[64], status[4096] = "";
    snprintf(path, sizeof path, "/proc/%d/status", (int)pid);
    FILE *file = fopen(path, "r");
    REQUIRE(file);
    CU_ASSERT(fread(status, 1, sizeof status - 1, file) > 0);
    fclose(file);
    const char *field = strstr(status, "\nvoluntary_ctxt_switches:");
    return strstr(status, "(sleeping)") && field ? strtol(strchr(field, ':') + 1, NULL, 10) : -1;
}

static void a_half_sent_write_is_dropped_and_then_it_sleeps(void)
{
    pid_t pid = serve("");
    pty_send(&line, "\xB4\x01\xB3\x01\x00\x00junk", 10);
    pty_expect(&messages, "dropped command B3, which stopped after 8 bytes");
    long before;
    while ((before = wake_ups(pid)) < 0)
        usleep(1000);
    usleep(1200000);
    CU_ASSERT(wake_ups(pid) - before <= 1 && wake_ups(pid) >= before);
    pty_send(&line, "\xB2\x01\x00\x00", 4); /* the image that was closed is open again */
    pty_expect(&line, "\xAB\xBA");
    stop(pid);
    run_shell("cmp d.img before");
}

static void a_stalled_write_is_not_run_as_commands(void)
{
    run_shell("\"$DZFS\" mkfs f.img --floppy hd -f >/dev/null && cp f.img floppy");
    pid_t pid = serve("--floppy f.img");
    uint8_t command[4 + 512 + 1] = {0xB3, 1, 0x00, 0x01};
    memset(command + 4, 0xA8, 512);
    command[516] = 0xB0;
    pty_send(&line, command, 100);
    pty_expect(&messages, "dropped command B3, which stopped after 100 bytes");
    pty_send(&line, command + 100, sizeof command - 100);
    pty_expect(&line, "\x14"); /* one image, and the last command failed */
    CU_ASSERT_EQUAL(line.length, 1);

    struct termios modes;
    REQUIRE(tcgetattr(line.slave, &modes) == 0);
    CHECK(modes.c_iflag & IGNBRK && modes.c_iflag & IGNPAR, "breaks and framing errors are bytes");
    stop(pid);
    run_shell("cmp d.img before && cmp f.img floppy");
}

static void a_machine_that_is_reset_in_mid_write_is_answered(void)
{
    pid_t pid = serve("");
    pty_send(&line, "\xB3\x01\x00\x01junk", 8);
    usleep(500000);
    pty_send(&line, "\xB0", 1);
    pty_expect(&line, "\x10");
    stop(pid);
    run_shell("cmp d.img before");
}

static void it_shares_its_image_and_follows_a_new_one(void)
{
    pid_t pid = serve("");
    pty_send(&line, "\xB2\x01\x00\x00", 4);
    pty_expect(&line, "\xAB\xBA");
    run_shell("echo first >one && \"$DZFS\" put d.img one");
    while (line.length < 512)
        pty_read(&line, 10);
    line.length = line.matched = 0;
    pty_send(&line, "\xB2\x01\x41\x00", 4);
    pty_expect(&line, "first");

    run_shell("echo second >two && \"$DZFS\" put before two && mv before d.img");
    uint8_t command[4 + 512] = {0xB3, 1, 0x41, 0x00, 'S'};
    pty_send(&line, command, sizeof command);
    pty_expect(&messages, "has replaced the image");
    pty_expect(&messages, "the guest has overwritten data in two");
    stop(pid);
    run_shell("test $(\"$DZFS\" cat d.img two | head -c 1) = S");
    run_shell("test $(\"$DZFS\" cat d.img.before1 two) = second");
}

static void an_unplugged_port_is_reported(void)
{
    pid_t pid = serve("");
    pty_close(&line);
    CU_ASSERT_EQUAL(pty_wait(&messages, pid), W_EXITCODE(1, 0));
    pty_expect(&messages, "the port was unplugged");
    pty_close(&messages);
}

static void ports_that_cannot_be_used(void)
{
    pid_t pid = serve("");
    char command[256];
    snprintf(command, sizeof command,
             "\"$DZFS\" serve %s before 2>e; test $? = 1 && grep -q busy e", line.path);
    run_shell(command);
    stop(pid);
    run_shell("\"$DZFS\" serve before d.img 2>e; test $? = 1 && grep -q 'not a serial port' e");
    run_shell("\"$DZFS\" serve absent d.img 2>e; test $? = 1 && grep -q 'absent: No such file' e");
    run_shell("\"$DZFS\" serve absent d.img --baud 1234 2>e; test $? = 2 && grep -q 'baud rate' e");
}

static void relay(struct pty *from, const struct pty *to)
{
    if (pty_read(from, 2))
        pty_send(to, from->seen, from->length);
    from->length = 0;
}

/* Two ptys and this loop stand in for a cable. */
static void run_machine_against_server(const char *rom, const char *server_options)
{
    static struct pty cable, console;
    pid_t server = serve(server_options);
    char command[512];
    pty_open(&cable);
    pty_open(&console);
    snprintf(command, sizeof command,
             "exec \"$DZFS\" boot --serial-b %s %s%s --timeout 100 -c 'poke 5000,5A' -c 'save "
             "5000,600' -c saved "
             "-c 'poke 5000,00' -c 'load saved' -c 'peek 5000'",
             cable.path, rom ? "--rom " : "", rom ? rom : "");
    pid_t machine = pty_start(&console, command);
    int status;
    while (waitpid(machine, &status, WNOHANG) == 0) {
        relay(&cable, &line);
        relay(&line, &cable);
        pty_read(&console, 0);
    }
    CU_ASSERT_EQUAL(status, 0);
    pty_expect(&console, "peek 5000\r\n5A");
    stop(server);
    run_shell("test \"$(\"$DZFS\" cat d.img saved | head -c 1)\" = Z");
    pty_close(&cable);
    pty_close(&console);
}

static void the_emulator_saves_and_loads_through_it(void)
{
    run_machine_against_server(NULL, "");
}

static void so_does_real_dzos_in_both_protocols(void)
{
    const char *rom = unit_rom("dzOS.2022.12.25.13.07.bin");
    if (rom)
        run_machine_against_server(rom, "");
    if (rom && (rom = unit_rom("dzOS.2022.11.23.18.21.bin")))
        run_machine_against_server(rom, "--one-image");
}

int main(void)
{
    static const struct unit_test tests[] = {
        UNIT_TEST(a_write_split_across_reads_is_stored),
        UNIT_TEST(a_half_sent_write_is_dropped_and_then_it_sleeps),
        UNIT_TEST(a_stalled_write_is_not_run_as_commands),
        UNIT_TEST(a_machine_that_is_reset_in_mid_write_is_answered),
        UNIT_TEST(it_shares_its_image_and_follows_a_new_one),
        UNIT_TEST(an_unplugged_port_is_reported),
        UNIT_TEST(ports_that_cannot_be_used),
        UNIT_TEST(the_emulator_saves_and_loads_through_it),
        UNIT_TEST(so_does_real_dzos_in_both_protocols),
    };
    enter_scratch_folder();
    return unit_run(tests, COUNT_OF(tests));
}
