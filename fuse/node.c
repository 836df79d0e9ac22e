#include "fuse/node.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#define FIRST_YEAR 2000
#define LAST_YEAR 2127
#define LAST_NANOSECOND 999999999
#define TIME_STEP 2 /* seconds between the times that a disk can hold */

int node_reserve(struct node *node, size_t size)
{
    if (node->data && size <= node->capacity)
        return 0;
    size_t blocks = size > 0 ? (size + DZFS_FILE_MAX - 1) / DZFS_FILE_MAX : 1;
    size_t capacity = blocks * DZFS_FILE_MAX;
    uint8_t *data = realloc(node->data, capacity);
    if (!data)
        return -ENOMEM;
    node->data = data;
    node->capacity = capacity;
    return 0;
}

void node_unload(struct node *node)
{
    free(node->data);
    node->data = NULL;
    node->capacity = 0;
}

static struct timespec now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_REALTIME, &time);
    return time;
}

void node_mark_changed(struct node *node)
{
    node->ctime = now();
}

void node_set_mtime(struct node *node, struct timespec mtime)
{
    node_mark_changed(node);
    node->mtime = mtime;
    if (node->place == NODE_ROOT)
        return;
    node->meta.modified = dzfs_time_from_unix(mtime.tv_sec, false);
    if (node->meta.modified.year != FIRST_YEAR && node->meta.modified.year != LAST_YEAR)
        return;
    time_t clamped = dzfs_time_to_unix(node->meta.modified, false);
    if (clamped > mtime.tv_sec || clamped + TIME_STEP <= mtime.tv_sec)
        node->mtime = (struct timespec){.tv_sec = clamped};
}

void node_mark_modified(struct node *node)
{
    node_set_mtime(node, now());
}

void node_adopt(struct node *node, const struct dzfs_stat *entry)
{
    node_unload(node);
    node->entry = *entry;
    node->size = entry->size;
    node->meta = entry->meta;
    node->chosen = 0;
    node->hides_e = false;
    node->mtime = (struct timespec){.tv_sec = dzfs_time_to_unix(entry->meta.modified, false)};
    node->ctime = node->mtime;
    node->checksum = 0;
    node->unchecked = false;
}

void node_mark_replaced(struct node *node)
{
    /* The latest moment that the entry's time can stand for, so that make errs towards building. */
    time_t last_second = dzfs_time_to_unix(node->entry.meta.modified, false) + TIME_STEP - 1;
    node_mark_changed(node);
    node->mtime = node->ctime;
    if (node->mtime.tv_sec > last_second || node->mtime.tv_sec <= last_second - TIME_STEP)
        node->mtime = (struct timespec){last_second, LAST_NANOSECOND};
    node->chosen = 0;
    node->cache_stale = true;
}

static uint64_t mix(uint64_t sum, uint64_t word)
{
    sum = (sum ^ word) * UINT64_C(0x9E3779B97F4A7C15);
    return sum ^ sum >> 32;
}

/* zlib's CRC would take longer than all the rest of copying a file in. */
uint64_t node_checksum(const uint8_t *data, size_t size)
{
    uint64_t sums[4] = {1, 2, 3, 4};
    size_t at = 0;
    for (uint64_t words[4]; size - at >= sizeof words; at += sizeof words) {
        memcpy(words, data + at, sizeof words);
        sums[0] = mix(sums[0], words[0]);
        sums[1] = mix(sums[1], words[1]);
        sums[2] = mix(sums[2], words[2]);
        sums[3] = mix(sums[3], words[3]);
    }
    uint64_t sum = mix(mix(mix(mix(size, sums[0]), sums[1]), sums[2]), sums[3]);
    for (; at < size; at++)
        sum = mix(sum, data[at]);
    return sum | 1;
}
