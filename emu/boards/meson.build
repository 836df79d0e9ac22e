emu_sources += files('boards.c', 'dastaz80.c')
