emu_sources += files(
  'breakpoints.c',
  'guards.c',
  'registers.c',
  'trail.c',
)
