pasmo = find_program('pasmo')

builtin_rom = custom_target(
  'builtin.rom',
  input: 'rom.asm',
  output: 'builtin.rom',
  command: [pasmo, '--alocal', '-I', meson.current_source_dir(), '@INPUT@', '@OUTPUT@'],
  depend_files: files(
    'asmdc.asm',
    'boot.asm',
    'clock.asm',
    'console.asm',
    'convert.asm',
    'dzfs_read.asm',
    'dzfs_stray.asm',
    'dzfs_volume.asm',
    'dzfs_write.asm',
    'errors.asm',
    'font.asm',
    'guard.asm',
    'interrupts.asm',
    'jumps.asm',
    'maths.asm',
    'memory.asm',
    'psg.asm',
    'ring.asm',
    'screen.asm',
    'serial.asm',
    'shell.asm',
    'shell_devices.asm',
    'shell_files.asm',
    'shell_input.asm',
    'shell_memory.asm',
    'strings.asm',
    'vdp.asm',
    'dzos.inc',
  ),
)

builtin_rom_source = custom_target(
  'builtin.c',
  input: builtin_rom,
  output: 'builtin.c',
  command: [find_program('embed.sh'), '@INPUT@'],
  capture: true,
)

install_data('dzos.inc', install_dir: get_option('datadir') / 'dzfs')
