project(
  'dzfs',
  'c',
  version: '1.1.0',
  license: 'MIT',
  meson_version: '>= 0.61',
  default_options: ['c_std=gnu11', 'warning_level=2', 'buildtype=release'],
)

cc = meson.get_compiler('c')
add_project_arguments(
  '-D_GNU_SOURCE',
  '-D_FILE_OFFSET_BITS=64',
  '-DDZFS_VERSION="@0@"'.format(meson.project_version()),
  cc.get_supported_arguments(
    '-Wconversion',
    '-Wformat=2',
    '-Wmissing-prototypes',
    '-Wshadow',
    '-Wstrict-prototypes',
    '-Wvla',
  ),
  language: 'c',
)
root_include = include_directories('.')

subdir('dzfs')

# A parent project wants the library alone, without the program's dependencies.
if not meson.is_subproject()
  subdir('fuse')
  subdir('emu')
  subdir('tools')
  subdir('sdcc')
  subdir('man')
  subdir('tests')
endif
