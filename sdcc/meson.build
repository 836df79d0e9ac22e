# These are for the Z80, and dzfs-cc compiles them each time, so that they suit any SDCC.
kit_folder = get_option('datadir') / 'dzfs/sdcc'
install_data(
  'call.c',
  'crt0.s',
  'dzos.h',
  'files.c',
  'getchar.c',
  'kernel.h',
  'kernel.s',
  'keys.c',
  'putchar.c',
  'screen.c',
  'start.c',
  install_dir: kit_folder,
)
install_data('dzfs-cc', install_dir: kit_folder, install_mode: 'rwxr-xr-x')
install_symlink(
  'dzfs-cc',
  install_dir: get_option('bindir'),
  pointing_to: get_option('prefix') / kit_folder / 'dzfs-cc',
)
