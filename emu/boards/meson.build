emu_sources += files('boards.c', 'dastaz80.c', 'multimedia.c', 'rcbus.c', 'sio_wiring.c', 'z80project.c')
