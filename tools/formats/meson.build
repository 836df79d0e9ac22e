tool_sources += files(
  'basic.c',
  'basic_dialect.c',
  'cardfile.c',
  'ihex.c',
  'rom_file.c',
  'screen_file.c',
  'script.c',
  'symbols.c',
  'textfile.c',
)
tool_deps += dependency('zlib')
