tool_sources += files(
  'contents.c',
  'image.c',
  'manifest.c',
  'selection.c',
  'source.c',
  'values.c',
)
