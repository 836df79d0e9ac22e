/* The debugger's prompt, on a pseudo-terminal. */
#include "tests/harness/pty.h"
#include "tests/harness/unit.h"

#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <termios.h>

#define COMMAND_KEY "\x1D"

static struct pty pty;

static pid_t boot(const char *arguments)
{
    char command[256];
    snprintf(command, sizeof command, "TERM=xterm exec \"$DZFS\" boot --turbo --timeout 100 %s",
             arguments);
    pty_open(&pty);
    return pty_start(&pty, command);
}

static void type(const char *keys)
{
    pty_send(&pty, keys, strlen(keys));
}

/* Waits for the prompt, types, and demands that reply. */
static void command(const char *keys, const char *reply)
{
    REQUIRE(pty_expect(&pty, "debug> "));
    type(keys);
    REQUIRE(pty_expect(&pty, reply));
}

static void finish(pid_t pid, int status)
{
    struct termios modes;
    int got = pty_wait(&pty, pid);
    CHECK(got == status, "status %#x, not %#x: %s", got, status, pty.seen);
    REQUIRE(tcgetattr(pty.slave, &modes) == 0);
    CU_ASSERT((modes.c_lflag & (ICANON | ECHO | ISIG)) == (ICANON | ECHO | ISIG));
    pty_close(&pty);
}

static void debug_stops_at_reset_and_hands_the_keyboard_over(void)
{
    pid_t pid = boot("--debug");
    command("regs\r", "PC=0000");
    command("step\r", "0001  C3");
    command("\r", "ld sp,");
    command("frobnicate\r", "unknown command");
    command("watch 5000\r", "\n");
    command("continue\r", "DSK0>");
    type("poke 5000,41\r");
    REQUIRE(pty_expect(&pty, "wrote 41 to 5000"));
    command("poke 5000 7E\r", "\n");
    command("c\r", "OK");
    type("peek 5000\r");
    REQUIRE(pty_expect(&pty, "7E"));
    type(COMMAND_KEY "q");
    finish(pid, 0);
}

static void the_command_key_stops_a_running_guest(void)
{
    pid_t pid = boot("");
    REQUIRE(pty_expect(&pty, "DSK0>"));
    type(COMMAND_KEY "d");
    command("quit\x03", "\n");
    command("regx\x7Fs\r", "PC=");
#if HAS_LIBEDIT
    command("\x1B[A\r", "PC=");
#endif
    command(COMMAND_KEY "r", "DSK0>");
    type(COMMAND_KEY "d");
    command("\x04", "\n");
    finish(pid, 0);
}

static void a_crash_and_a_warning_lead_to_the_prompt(void)
{
    /* ld (1000h),a; jp 9000h */
    run_shell("echo 'poke 5000 32 00 10 C3 00 90' >script");
    pid_t pid = boot("--check --script script -i");
    REQUIRE(pty_expect(&pty, "DSK0>"));
    type("run 5000\r");
    REQUIRE(pty_expect(&pty, "[system-write]"));
    command("regs\r", "PC=5003");
    command("continue\r", "the guest crashed");
    command("back\r", "jp $9000");
    command("quit\r", "\n");
    finish(pid, 0);
}

static void signals_and_time_outs_end_a_run_at_the_prompt(void)
{
    static const int signals[] = {SIGTERM, SIGALRM};
    for (size_t i = 0; i < COUNT_OF(signals); i++) {
        pid_t pid = boot("--debug");
        command("reg", "reg");
        kill(pid, signals[i]);
        finish(pid, signals[i] == SIGALRM ? W_EXITCODE(124, 0) : signals[i]);
    }
}

int main(void)
{
    static const struct unit_test tests[] = {
        UNIT_TEST(debug_stops_at_reset_and_hands_the_keyboard_over),
        UNIT_TEST(the_command_key_stops_a_running_guest),
        UNIT_TEST(a_crash_and_a_warning_lead_to_the_prompt),
        UNIT_TEST(signals_and_time_outs_end_a_run_at_the_prompt),
    };
    enter_scratch_folder();
    return unit_run(tests, COUNT_OF(tests));
}
