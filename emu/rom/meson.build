pasmo = find_program('pasmo')
embed = find_program('embed.sh')

rom_parts = files(
  'asmdc_models.asm',
  'bios/asmdc.asm',
  'bios/clock_asmdc.asm',
  'bios/clock_bq4845.asm',
  'bios/clock_stopped.asm',
  'bios/compact_flash.asm',
  'bios/font.asm',
  'bios/frames.asm',
  'bios/logo.asm',
  'bios/page_zero.asm',
  'bios/psg.asm',
  'bios/screen.asm',
  'bios/sector.asm',
  'bios/serial.asm',
  'bios/vdp.asm',
  'jumps.asm',
  'kernel/boot.asm',
  'kernel/boot_screen.asm',
  'kernel/card.asm',
  'kernel/colours.asm',
  'kernel/console.asm',
  'kernel/convert.asm',
  'kernel/dates.asm',
  'kernel/dzfs_read.asm',
  'kernel/dzfs_stray.asm',
  'kernel/dzfs_volume.asm',
  'kernel/dzfs_write.asm',
  'kernel/errors.asm',
  'kernel/guard.asm',
  'kernel/kernel.asm',
  'kernel/maths.asm',
  'kernel/memory.asm',
  'kernel/strings.asm',
  'kernel/units.asm',
  'layout.asm',
  'ring.asm',
  'shell/catalogue.asm',
  'shell/clock.asm',
  'shell/columns.asm',
  'shell/commands.asm',
  'shell/files.asm',
  'shell/input.asm',
  'shell/mark1.asm',
  'shell/memory.asm',
  'shell/prompt.asm',
  'shell/shell.asm',
  'shell/units.asm',
  'shell/video.asm',
)

rom_includes = {'mark1': 'dzos-mark1.inc', 'mark2': 'dzos-mark2.inc', 'mark3': 'dzos.inc'}
rom_images = {}
builtin_rom_source = files('builtin.c')
foreach model, include : rom_includes
  image = custom_target(
    model + '.rom',
    input: model + '.asm',
    output: model + '.rom',
    command: [pasmo, '--alocal', '-I', meson.current_source_dir(), '@INPUT@', '@OUTPUT@'],
    depend_files: rom_parts + files(include),
  )
  rom_images += {model: image}
  builtin_rom_source += custom_target(
    model + '_rom.c',
    input: [image, include],
    output: model + '_rom.c',
    command: [embed, model, '@INPUT@'],
    capture: true,
  )
  install_data(include, install_dir: get_option('datadir') / 'dzfs')
endforeach
install_data('tasm2pasmo', install_dir: get_option('datadir') / 'dzfs', install_mode: 'rwxr-xr-x')
builtin_rom = rom_images['mark3']
