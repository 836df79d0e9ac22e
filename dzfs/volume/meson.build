dzfs_sources += files(
  'compact.c',
  'format.c',
  'order.c',
  'resize.c',
  'steps.c',
  'table.c',
  'volume.c',
  'write.c',
)
