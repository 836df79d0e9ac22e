emu_sources += files(
  'driver.c',
  'history.c',
  'key_cells.c',
  'watch.c',
)
subdir('debug')
