/*
 * Reads back what the end-to-end tests made.
 *   probe png FILE    a line for each row, with a word RRGGBB for each pixel
 *   probe pitch       the frequency on each side of raw 48 kHz stereo from stdin, or 0 if silent
 */
#include <png.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static int dump_png(const char *path)
{
    png_image image = {.version = PNG_IMAGE_VERSION};

    if (!png_image_begin_read_from_file(&image, path))
        return 1;
    image.format = PNG_FORMAT_RGB;
    uint8_t *pixels = calloc(image.width, 3 * (size_t)image.height);
    int done = pixels && png_image_finish_read(&image, NULL, pixels, 0, NULL);
    for (size_t i = 0; done && i < (size_t)image.width * image.height; i++)
        printf("%02X%02X%02X%c", pixels[3 * i], pixels[3 * i + 1], pixels[3 * i + 2],
               (i + 1) % image.width ? ' ' : '\n');
    free(pixels);
    return !done;
}

enum {
    RATE = 48000,
    EDGE = 4000,
    MAX_EDGES = 4096
};

struct side {
    int history[2];
    long edges[MAX_EDGES];
    size_t count;
};

/* A square wave's rising edge takes up to two samples. */
static void note_sample(struct side *side, long time, int sample)
{
    if (sample - side->history[1] > EDGE && side->count < MAX_EDGES &&
        (side->count == 0 || time > side->edges[side->count - 1] + 2))
        side->edges[side->count++] = time;
    side->history[1] = side->history[0];
    side->history[0] = sample;
}

/* The first edge is left out, since switching a tone on makes one out of step. */
static double pitch(const struct side *side)
{
    if (side->count < 3)
        return 0;
    return RATE * (double)(side->count - 2) /
           (double)(side->edges[side->count - 1] - side->edges[1]);
}

static int measure_pitch(void)
{
    static struct side sides[2];
    uint8_t frame[4];

    for (long time = 0; fread(frame, sizeof frame, 1, stdin) == 1; time++)
        for (int i = 0; i < 2; i++)
            note_sample(&sides[i], time, (int16_t)(frame[2 * i] | frame[2 * i + 1] << 8));
    printf("%.0f %.0f\n", pitch(&sides[0]), pitch(&sides[1]));
    return 0;
}

int main(int argc, char **argv)
{
    if (argc == 3 && strcmp(argv[1], "png") == 0)
        return dump_png(argv[2]);
    if (argc == 2 && strcmp(argv[1], "pitch") == 0)
        return measure_pitch();
    return 2;
}
