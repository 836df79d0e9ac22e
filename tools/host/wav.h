/* Records the sound chip's output as a 16-bit stereo WAV file. */
#ifndef TOOLS_HOST_WAV_H
#define TOOLS_HOST_WAV_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct wav;

/* Starts a recording; `path` must outlive it. Returns NULL after reporting why not. */
struct wav *wav_open(const char *path);

/* Adds pairs of samples. The first failure is reported, and from then on it returns false. */
bool wav_write(struct wav *wav, const int16_t *stereo, size_t frames);

/* Completes the file and frees `wav`, which may be NULL. False if any of the recording was lost. */
bool wav_close(struct wav *wav);

#endif
