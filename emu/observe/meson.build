emu_sources += files(
  'driver.c',
  'guest_state.c',
  'history.c',
  'key_cells.c',
  'watch.c',
)
subdir('debug')
