dzfs_sources += files(
  'device.c',
  'file.c',
  'gzip.c',
  'host.c',
  'location.c',
  'lock.c',
  'overlay.c',
  'partition.c',
  'replace.c',
  'share.c',
  'version.c',
)
