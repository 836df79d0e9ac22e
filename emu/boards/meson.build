emu_sources += files('boards.c', 'dastaz80.c', 'rcbus.c', 'sio_wiring.c', 'z80project.c')
