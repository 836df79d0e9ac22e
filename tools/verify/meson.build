tool_sources += files(
  # The engine, which parses no options and prints nothing.
  'pool.c',
  'read_check.c',
  'run_check.c',
  'write_check.c',
  'check.c',
  'disk_copy.c',
  # The command.
  'report.c',
  'verify.c',
)
command_names += 'verify'
tool_deps += dependency('threads')
