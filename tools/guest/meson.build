tool_sources += files(
  'console.c',
  'firmware.c',
  'shell.c',
  'trace.c',
)
tool_deps += emu_dep
