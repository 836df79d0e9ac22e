tool_sources += files(
  'boot.c',
  'emulation.c',
  'interactive.c',
  'options.c',
  'piped.c',
  'player.c',
  'session.c',
)
command_names += 'boot'
subdir('debug')
subdir('run')
