emu_sources += files('boards.c', 'dastaz80.c', 'rcbus.c', 'z80project.c')
