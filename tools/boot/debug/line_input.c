#include "tools/boot/debug/line_input.h"

#include "tools/host/signals.h"

#include <errno.h>
#include <poll.h>
#include <unistd.h>

enum {
    CTRL_C = 0x03,
    ESCAPE_KEY = 0x1D /* Ctrl-] */
};

static bool read_byte(uint8_t *byte)
{
    while (!signals_caught()) {
        if (!signals_poll(STDIN_FILENO, POLLIN, -1))
            continue;
        ssize_t count = read(STDIN_FILENO, byte, 1);
        if (count >= 0 || (errno != EINTR && errno != EAGAIN))
            return count == 1;
    }
    return false;
}

enum line_result line_input_read(char line[LINE_INPUT_SIZE])
{
    size_t length = 0;
    uint8_t byte = 0;
    while (read_byte(&byte) && byte != '\n' && byte != '\r')
        if (++length < LINE_INPUT_SIZE)
            line[length - 1] = (char)(byte ? byte : '?');
    if (signals_caught() || (length == 0 && byte == 0))
        return LINE_END;
    if (length >= LINE_INPUT_SIZE)
        return LINE_TOO_LONG;
    line[length] = '\0';
    return LINE_READ;
}

/* The keys that quit and reset while the guest runs do so at the prompt too. */
enum line_result line_input_key(uint8_t *key)
{
    for (;;) {
        if (!read_byte(key))
            return LINE_END;
        if (*key != ESCAPE_KEY)
            return *key == CTRL_C ? LINE_CANCELLED : LINE_READ;
        if (!read_byte(key) || *key == 'q' || *key == 'Q')
            return LINE_END;
        if (*key == 'r' || *key == 'R')
            return LINE_RESET;
    }
}
