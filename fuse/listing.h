#ifndef FUSE_LISTING_H
#define FUSE_LISTING_H

#include "fuse/request.h"

/* Answers with up to `size` bytes of the folder from `offset` on; with `plus`, attributes too. */
void reply_listing(fuse_req_t request, size_t size, uint64_t offset, bool plus);

#endif
