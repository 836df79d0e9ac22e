tool_sources += files(
  'boot.c',
  'emulation.c',
  'interactive.c',
  'key_queue.c',
  'nvram.c',
  'options.c',
  'piped.c',
  'player.c',
  'session.c',
)
command_names += 'boot'
subdir('debug')
subdir('run')
