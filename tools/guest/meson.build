tool_sources += files(
  'console.c',
  'firmware.c',
  'shell.c',
  'terminal_filter.c',
  'trace.c',
)
tool_deps += emu_dep
