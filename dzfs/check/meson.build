dzfs_sources += files(
  'check.c',
  'rehome.c',
  'repair.c',
  'rescue.c',
  'stray.c',
)
