/*
 * Saves a line of text as a file on the dastaZ80, and reads it back.
 *
 *     dzfs-cc note.c
 *     dzfs run note.ihx todo
 */
#include <dzos.h>
#include <stdio.h>

static char text[80];

int main(int argc, char **argv)
{
    if (argc != 2) {
        puts("Usage: note NAME");
        return 2;
    }
    const char *name = argv[1];
    uint16_t size = 0;

    printf("What shall %s say? ", name);
    for (int c; size < sizeof text && (c = getchar()) != EOF && c != '\n';)
        text[size++] = (char)c;

    enum dzos_error error = dzos_save(name, text, size, DZOS_TXT);
    if (!error)
        error = dzos_load(name, text, sizeof text, &size);
    if (error) {
        printf("Cannot keep %s: error %d\n", name, error);
        return 1;
    }
    printf("%s holds %u bytes.\n", name, size);
    return 0;
}
