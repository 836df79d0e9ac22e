emu_sources += files(
  'asmdc.c',
  'ata.c',
  'ay8912.c',
  'bq4845.c',
  'calendar.c',
  'sio.c',
  'tms9918.c',
)
