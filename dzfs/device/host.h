/* Host files, as the file and gzip back ends need them. */
#ifndef DZFS_DEVICE_HOST_H
#define DZFS_DEVICE_HOST_H

#include "dzfs/device/device.h"

/* Open a regular file or block device and lock it, as dzfs_device_open() describes. */
int dzfs_host_open(const char *path, bool writable, int *fd);

/* Create an empty file that does not exist yet, locked for writing. */
int dzfs_host_create(const char *path, int *fd);

/* While this is on, others wait for the lock without running out of patience. */
void dzfs_host_mark_syncing(int fd, bool on);

/* All of it or an error; a file that ends early is DZFS_E_PAST_END. */
int dzfs_host_read(int fd, void *buffer, size_t size, uint64_t offset);
int dzfs_host_write(int fd, const void *buffer, size_t size, uint64_t offset);

/* Give a new file the owner, group, mode and extended attributes of an old one, where allowed. */
int dzfs_host_copy_access(int from, int to);

/* Make the folder entry of a new or renamed file durable. */
int dzfs_host_sync_folder(const char *path);

/* A device on a locked gzip file, or on an empty file that is to be one. Owns `fd` on success. */
int dzfs_gzip_device(const char *path, int fd, bool writable, struct dzfs_device **device);

#endif
