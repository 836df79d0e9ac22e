/*
 * A process that clears a mount away if its daemon dies. libfuse's own auto_unmount does that, up
 * to at least 3.14, only for root or with allow_other.
 */
#ifndef FUSE_WATCHDOG_H
#define FUSE_WATCHDOG_H

/*
 * Watches the absolute path `folder` for as long as any process holds the descriptor that this
 * returns. -1, with errno, if it cannot.
 */
int watchdog_start(const char *folder);

/* Ends the watch, with nothing unmounted, and closes the descriptor. */
void watchdog_stop(int descriptor);

#endif
