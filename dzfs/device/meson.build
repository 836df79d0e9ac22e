dzfs_sources += files(
  'device.c',
  'file.c',
  'gzip.c',
  'host.c',
  'overlay.c',
)
