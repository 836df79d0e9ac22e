dzfs_sources += files(
  'entry.c',
  'foreign.c',
  'guess.c',
  'name.c',
  'stamp.c',
  'superblock.c',
  'text.c',
)
