emu_sources += files(
  'driver.c',
  'footprint.c',
  'forecast.c',
  'guest_state.c',
  'history.c',
  'key_cells.c',
  'sandbox.c',
  'watch.c',
)
subdir('debug')
