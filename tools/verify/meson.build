tool_sources += files(
  'read_check.c',
  'verify.c',
  'write_check.c',
)
command_names += 'verify'
tool_deps += dependency('threads')
