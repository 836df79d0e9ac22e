tool_sources += files(
  'cardfile.c',
  'ihex.c',
  'screen_file.c',
  'script.c',
  'textfile.c',
)
