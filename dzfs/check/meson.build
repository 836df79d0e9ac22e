check_sources = files(
  'check.c',
  'fields.c',
  'misplaced.c',
  'repair.c',
  'rescue.c',
)
