/* Input a line at a time, shown as it is typed, as C programs expect of a terminal. */
#include "dzos.h"

#include <stdio.h>

enum {
    CTRL_D = 4,
    CTRL_Z = 26,
    DELETE = 127
};

static uint8_t line[128];
static uint8_t length, taken;

/* Ctrl-D or Ctrl-Z ends the line where it is. So does a full buffer, which loses no key. */
static void read_line(void)
{
    length = taken = 0;
    while (length < sizeof line) {
        uint8_t key = dzos_key();
        if (key == CTRL_D || key == CTRL_Z)
            return;
        if (key == '\r')
            key = '\n';
        if (key != '\b' && key != DELETE) {
            line[length++] = key;
            putchar(key);
            if (key == '\n')
                return;
        } else if (length) {
            length--;
            putchar('\b');
            putchar(' ');
            putchar('\b');
        }
    }
}

int getchar(void)
{
    if (taken == length)
        read_line();
    return taken < length ? line[taken++] : EOF;
}
