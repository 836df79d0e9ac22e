tool_sources += files(
  'boot.c',
  'emulation.c',
  'interactive.c',
  'piped.c',
  'player.c',
)
command_names += 'boot'
subdir('debug')
subdir('run')
