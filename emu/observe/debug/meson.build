emu_sources += files(
  'guards.c',
)
