tool_sources += files(
  'boot.c',
  'console.c',
  'disks.c',
  'emulation.c',
  'firmware.c',
  'ihex.c',
  'interactive.c',
  'partition_view.c',
  'player.c',
  'read_check.c',
  'script.c',
  'serial_port.c',
  'serve.c',
  'shell.c',
  'signals.c',
  'terminal.c',
  'trace.c',
  'verify.c',
  'wall_clock.c',
  'write_check.c',
)
tool_deps += [emu_dep, dependency('threads')]
command_names += ['boot', 'verify', 'serve']
