tool_sources += files(
  'basic.c',
  'basic_dialect.c',
  'cardfile.c',
  'ihex.c',
  'screen_file.c',
  'script.c',
  'textfile.c',
)
