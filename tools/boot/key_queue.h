/*
 * The keys that have come from a terminal and have yet to reach the guest. They leave in order,
 * except that one typed by hand can be taken from behind a paste.
 */
#ifndef TOOLS_BOOT_KEY_QUEUE_H
#define TOOLS_BOOT_KEY_QUEUE_H

#include "emu/board.h"

enum key_source {
    KEY_PASTED,
    KEY_TYPED,
    KEY_SEQUEL /* a later byte of a typed key that sends several, such as an arrow */
};

struct queued_key {
    uint8_t code;
    uint8_t source; /* an enum key_source */
};

/* Start with it zeroed. */
struct key_queue {
    struct queued_key *keys;
    size_t head, end, room;
    size_t typed; /* how many are KEY_TYPED */
    bool after_return;
};

/* Adds bytes as they are, as if pasted. Each of these two returns false if memory ran out. */
bool key_queue_add_raw(struct key_queue *queue, const uint8_t *bytes, size_t count);

/* Adds bytes that arrived together, with Enter and Backspace as the board's software wants them. */
bool key_queue_add(struct key_queue *queue, const struct board *board, const uint8_t *bytes,
                   size_t count, bool pasted);

static inline size_t key_queue_length(const struct key_queue *queue)
{
    return queue->end - queue->head;
}

/* The first key or, with `overtake`, the first typed one if there is one. NULL if it is empty. */
const struct queued_key *key_queue_peek(const struct key_queue *queue, bool overtake);

/* Removes a key that was just peeked at. Returns its sequel, or NULL. */
const struct queued_key *key_queue_remove(struct key_queue *queue, const struct queued_key *key);

/* Empties it. It may be used again. */
void key_queue_free(struct key_queue *queue);

#endif
