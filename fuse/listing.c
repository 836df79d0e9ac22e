#include "fuse/listing.h"

#include <errno.h>
#include <stdlib.h>

#define DOT_ENTRIES 2

struct listing {
    fuse_req_t request;
    char *buffer;
    size_t size, used;
    bool plus;
};

/* Adds a file, or with no node a dot entry. Returns false if it does not fit. */
static bool list(struct listing *listing, const char *name, struct node *node, uint64_t next)
{
    fuse_req_t request = listing->request;
    struct fuse_entry_param entry = entry_of(request, node);
    if (!node)
        entry.attr = stat_of(request, fs_root(fs_of(request)));
    char *end = listing->buffer + listing->used;
    size_t room = listing->size - listing->used;
    size_t size = listing->plus
                      ? fuse_add_direntry_plus(request, end, room, name, &entry, (off_t)next)
                      : fuse_add_direntry(request, end, room, name, &entry.attr, (off_t)next);
    if (size > room)
        return false;
    listing->used += size;
    if (listing->plus && node)
        fs_retain(node);
    return true;
}

void reply_listing(fuse_req_t request, size_t size, uint64_t offset, bool plus)
{
    struct listing listing = {request, malloc(size), size, 0, plus};
    if (!listing.buffer) {
        reply_status(request, -ENOMEM);
        return;
    }
    bool fits = true;
    for (; fits && offset < DOT_ENTRIES; offset++)
        fits = list(&listing, offset ? ".." : ".", NULL, offset + 1);
    uint64_t position = offset - DOT_ENTRIES;
    for (struct node *node; fits && (node = fs_next(fs_of(request), &position));)
        fits = list(&listing, fs_name(node), node, position + DOT_ENTRIES);
    fuse_reply_buf(request, listing.buffer, listing.used);
    free(listing.buffer);
}
