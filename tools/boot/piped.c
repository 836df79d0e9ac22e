#include "tools/boot/piped.h"

#include "tools/cli/output.h"
#include "tools/host/signals.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

/* In place of a byte. After INPUT_FAILED, the player holds the exit code. */
enum {
    INPUT_END = -1,
    INPUT_FAILED = -2
};

struct input {
    struct player *player;
    uint8_t bytes[4096];
    size_t taken, count;
    bool ended, failed;
    bool started, after_return;
};

static void fail(struct input *input, const char *cause)
{
    console_break(&input->player->emulation->console);
    cli_error("cannot read standard input: %s", cause);
    input->player->status = CLI_FAILED;
    input->failed = true;
}

static void read_more(struct input *input)
{
    if (input->taken == input->count)
        input->taken = input->count = 0;
    if (!signals_poll(STDIN_FILENO, POLLIN, 0)) {
        /* Whoever feeds the pipe may be waiting to see a prompt, and may take hours over it. */
        fflush(stdout);
        input->failed = !disks_sync(input->player->emulation->disks);
        if (input->failed)
            return;
    }
    if (!signals_poll(STDIN_FILENO, POLLIN, -1) && signals_caught()) {
        if (signals_timed_out()) {
            console_break(&input->player->emulation->console);
            cli_error("timed out: standard input neither went on nor ended");
            input->player->status = CLI_TIMED_OUT;
        }
        input->failed = true;
        return;
    }
    ssize_t count =
        read(STDIN_FILENO, input->bytes + input->count, sizeof input->bytes - input->count);
    if (count > 0)
        input->count += (size_t)count;
    else if (count == 0 || errno == EBADF)
        input->ended = true;
    else if (errno != EINTR && errno != EAGAIN)
        fail(input, strerror(errno));
}

/* Waits for the byte that is `ahead` past the next. Only the first few may be looked ahead to. */
static int peek(struct input *input, size_t ahead)
{
    while (input->taken + ahead >= input->count && !input->ended && !input->failed)
        read_more(input);
    if (input->failed)
        return INPUT_FAILED;
    return input->taken + ahead < input->count ? input->bytes[input->taken + ahead] : INPUT_END;
}

static bool starts_with(struct input *input, const char *mark)
{
    for (size_t i = 0; mark[i]; i++)
        if (peek(input, i) != (uint8_t)mark[i])
            return false;
    return true;
}

static void read_byte_order_mark(struct input *input)
{
    static const char utf8[] = "\xEF\xBB\xBF";
    if (starts_with(input, utf8))
        input->taken = strlen(utf8);
    else if (starts_with(input, "\xFF\xFE") || starts_with(input, "\xFE\xFF"))
        fail(input, "it is UTF-16; convert it with 'iconv -f UTF-16 -t UTF-8'");
}

/* LF, CR and CRLF are each one Enter. */
static int next_key(struct input *input)
{
    if (!input->started)
        read_byte_order_mark(input);
    input->started = true;
    if (input->after_return && peek(input, 0) == '\n')
        input->taken++;
    int byte = peek(input, 0);
    if (byte >= 0)
        input->taken++;
    input->after_return = byte == '\r';
    return byte == '\n' ? '\r' : byte;
}

/* Whether a key has come that is yet to be typed. It does not wait for one. */
static bool has_key_ready(struct input *input)
{
    if (input->after_return && input->taken + 1 == input->count && peek(input, 0) == '\n')
        input->taken++;
    int unread = 0;
    return input->taken < input->count ||
           (ioctl(STDIN_FILENO, FIONREAD, &unread) == 0 && unread > 0);
}

bool piped_run(struct player *player)
{
    struct input input = {.player = player};
    for (;;) {
        enum guest_state state = player_offer(player);
        if (state != GUEST_WANTS_KEY && state != GUEST_HALTED)
            return has_key_ready(&input) ? player_deliver(player, state, 0)
                                         : player_give_up(player, state, "");
        int key = next_key(&input);
        if (key == INPUT_END)
            return player_conclude(player);
        if (key == INPUT_FAILED || !player_deliver(player, state, (uint8_t)key))
            return false;
    }
}
