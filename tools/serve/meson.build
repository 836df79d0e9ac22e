tool_sources += files(
  'serve.c',
)
command_names += 'serve'
