/* From the shell's command line to main(), and back. */
#include "kernel.h"

#include <string.h>

int main(int argc, char **argv);

uint8_t dzos_status;

void dzos_exit(uint8_t status)
{
    dzos_status = status;
    dzos_leave();
}

/* As in the shell, spaces and commas separate words. */
void dzos_start(void)
{
    static char line[sizeof CLI_buffer_full_cmd + 1];
    static char *words[sizeof CLI_buffer_full_cmd / 2 + 1];
    int count = 0;
    memcpy(line, CLI_buffer_full_cmd, sizeof CLI_buffer_full_cmd);
    for (char *at = line; *at && *at != '\r'; at++) {
        if (*at == ' ' || *at == ',')
            *at = '\0';
        else if (at == line || at[-1] == '\0')
            words[count++] = at;
        if (at[1] == '\r')
            at[1] = '\0';
    }
    dzos_status = (uint8_t)main(count, words);
}
