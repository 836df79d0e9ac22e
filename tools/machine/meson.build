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
  'script.c',
  'serial_port.c',
  'serve.c',
  'signals.c',
  'terminal.c',
  'trace.c',
  'wall_clock.c',
)
tool_deps += [emu_dep, dependency('threads')]
command_names += ['boot', 'serve']
