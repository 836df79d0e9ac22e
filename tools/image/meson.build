tool_sources += files(
  'contents.c',
  'convert.c',
  'copies.c',
  'extract.c',
  'image.c',
  'manifest.c',
  'selection.c',
  'source.c',
  'store.c',
  'values.c',
)
