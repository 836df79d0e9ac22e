tool_sources += files(
  'framer.c',
  'serve.c',
)
command_names += 'serve'
