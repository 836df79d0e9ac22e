tool_sources += files(
  'command.c',
  'json.c',
  'output.c',
)
