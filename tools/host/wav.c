#include "tools/host/wav.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "emu/chips/ay8912.h"
#include "tools/cli/output.h"
#include "tools/host/outfile.h"

enum {
    FORMAT_PCM = 1,
    CHANNELS = 2,
    SAMPLE_BYTES = 2,
    FRAME_BYTES = CHANNELS * SAMPLE_BYTES
};
enum {
    FORMAT_CHUNK_BYTES = 16,
    HEADER_BYTES_AFTER_SIZE = 36
};

/* The most that the header's 32-bit sizes can describe: a little over six hours. */
static const uint32_t max_frames = (UINT32_MAX - HEADER_BYTES_AFTER_SIZE) / FRAME_BYTES;

struct wav {
    FILE *file;
    const char *path;
    uint32_t frames;
    bool failed;
};

static void put_number(FILE *file, uint32_t value, int bytes)
{
    for (int i = 0; i < bytes; i++)
        putc_unlocked((uint8_t)(value >> (8 * i)), file);
}

static void put_header(FILE *file, uint32_t frames)
{
    fputs("RIFF", file);
    put_number(file, HEADER_BYTES_AFTER_SIZE + frames * FRAME_BYTES, 4);
    fputs("WAVEfmt ", file);
    put_number(file, FORMAT_CHUNK_BYTES, 4);
    put_number(file, FORMAT_PCM, 2);
    put_number(file, CHANNELS, 2);
    put_number(file, AY8912_SAMPLE_RATE, 4);
    put_number(file, AY8912_SAMPLE_RATE * FRAME_BYTES, 4);
    put_number(file, FRAME_BYTES, 2);
    put_number(file, SAMPLE_BYTES * 8, 2);
    fputs("data", file);
    put_number(file, frames * FRAME_BYTES, 4);
}

struct wav *wav_open(const char *path)
{
    struct wav *wav = calloc(1, sizeof *wav);

    if (!wav) {
        cli_error("out of memory");
        return NULL;
    }
    wav->path = path;
    const struct outfile file = {.path = path, .existing = OUTFILE_REPLACE, .extension = ".wav"};
    const char *fault = outfile_check(&file);
    if (fault)
        cli_error("%s: %s", path, fault);
    else if ((fault = outfile_open(&file, &wav->file)))
        cli_error("%s: cannot write: %s", path, fault);
    if (fault) {
        free(wav);
        return NULL;
    }
    /* Until it is closed, the header claims the most. Players then read to the end of a pipe. */
    put_header(wav->file, max_frames);
    return wav;
}

static void fail(struct wav *wav)
{
    if (!wav->failed)
        cli_error("%s: cannot write: %s", wav->path, strerror(errno));
    wav->failed = true;
}

bool wav_write(struct wav *wav, const int16_t *stereo, size_t frames)
{
    if (frames > max_frames - wav->frames) {
        errno = EFBIG;
        fail(wav);
    }
    if (wav->failed)
        return false;
    for (size_t i = 0; i < frames * CHANNELS; i++)
        put_number(wav->file, (uint16_t)stereo[i], SAMPLE_BYTES);
    wav->frames += (uint32_t)frames;
    if (ferror(wav->file))
        fail(wav);
    return !wav->failed;
}

bool wav_close(struct wav *wav)
{
    if (!wav)
        return true;
    if (fflush(wav->file) != 0)
        fail(wav);
    else if (fseek(wav->file, 0, SEEK_SET) == 0)
        put_header(wav->file, wav->frames);
    if (fclose(wav->file) != 0)
        fail(wav);

    bool complete = !wav->failed;
    free(wav);
    return complete;
}
