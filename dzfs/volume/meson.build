# From the bottom layer up.
volume_sources = files(
  'format.c',
  'data.c',
  'barrier.c',
  'table.c',
  'stray.c',
  'space.c',
  'load.c',
  'read.c',
  'steps.c',
  'replace.c',
  'undo.c',
  'change.c',
  'write.c',
  'compact.c',
  'resize.c',
  'open.c',
)
