tool_sources += files(
  'script_run.c',
)
