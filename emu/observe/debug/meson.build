emu_sources += []
