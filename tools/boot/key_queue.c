#include "tools/boot/key_queue.h"

#include <stdlib.h>
#include <string.h>

enum {
    CONTROL_C = 0x03,
    ESCAPE = 0x1B,
    DELETE = 0x7F
};

static bool make_room(struct key_queue *queue, size_t count)
{
    if (queue->end + count <= queue->room)
        return true;
    size_t length = key_queue_length(queue), room = 2 * (length + count);
    struct queued_key *keys = malloc(room * sizeof *keys);
    if (!keys)
        return false;
    if (length)
        memcpy(keys, queue->keys + queue->head, length * sizeof *keys);
    free(queue->keys);
    queue->keys = keys;
    queue->head = 0;
    queue->end = length;
    queue->room = room;
    return true;
}

static void append(struct key_queue *queue, uint8_t code, enum key_source source)
{
    queue->keys[queue->end++] = (struct queued_key){code, (uint8_t)source};
    queue->typed += source == KEY_TYPED;
}

bool key_queue_add_raw(struct key_queue *queue, const uint8_t *bytes, size_t count)
{
    if (!make_room(queue, count))
        return false;
    for (size_t i = 0; i < count; i++)
        append(queue, bytes[i], KEY_PASTED);
    return true;
}

bool key_queue_add(struct key_queue *queue, const struct board *board, const uint8_t *bytes,
                   size_t count, bool pasted)
{
    if (!make_room(queue, count))
        return false;
    /* dzOS has no use for a line feed. Elsewhere Ctrl-J is a key, as in WordStar. */
    bool feed_is_enter = pasted || board->runs_dzos;
    bool in_sequence = false;
    for (size_t i = 0; i < count; i++) {
        uint8_t code = bytes[i];
        bool ends_crlf = code == '\n' && queue->after_return && (feed_is_enter || i > 0);
        queue->after_return = code == '\r';
        if (ends_crlf)
            continue;
        if (code == '\n' && feed_is_enter)
            code = '\r';
        else if (code == DELETE)
            code = board->backspace;

        in_sequence = in_sequence && code >= ' ';
        /* No text holds a Ctrl-C, so it was typed, however close behind a paste. */
        if (pasted && code != CONTROL_C)
            append(queue, code, KEY_PASTED);
        else
            append(queue, code, in_sequence ? KEY_SEQUEL : KEY_TYPED);
        in_sequence |= code == ESCAPE;
    }
    return true;
}

const struct queued_key *key_queue_peek(const struct key_queue *queue, bool overtake)
{
    if (key_queue_length(queue) == 0)
        return NULL;
    const struct queued_key *key = &queue->keys[queue->head];
    while (overtake && queue->typed && key->source != KEY_TYPED)
        key++;
    return key;
}

const struct queued_key *key_queue_remove(struct key_queue *queue, const struct queued_key *key)
{
    struct queued_key *first = &queue->keys[queue->head++];
    queue->typed -= key->source == KEY_TYPED;
    memmove(first + 1, first, (size_t)(key - first) * sizeof *key);
    key++;
    return key < queue->keys + queue->end && key->source == KEY_SEQUEL ? key : NULL;
}

void key_queue_free(struct key_queue *queue)
{
    free(queue->keys);
    *queue = (struct key_queue){0};
}
