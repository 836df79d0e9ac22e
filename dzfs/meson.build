zlib_dep = dependency('zlib')

dzfs_sources = files('error.c', 'storage.c')
subdir('device')
subdir('layout')
subdir('volume')
subdir('check')
dzfs_sources += volume_sources + check_sources

dzfs_static = static_library(
  'dzfs_internal',
  dzfs_sources,
  include_directories: root_include,
  dependencies: zlib_dep,
  gnu_symbol_visibility: 'hidden',
  pic: true,
)
dzfs_internal_dep = declare_dependency(
  link_with: dzfs_static,
  include_directories: root_include,
  dependencies: zlib_dep,
)

libdzfs = library(
  'dzfs',
  objects: dzfs_static.extract_all_objects(recursive: false),
  dependencies: zlib_dep,
  version: meson.project_version(),
  soversion: '1',
  install: true,
)
dzfs_dep = declare_dependency(link_with: libdzfs, include_directories: root_include)
meson.override_dependency('dzfs', dzfs_dep)

install_headers('dzfs.h', subdir: 'dzfs')
import('pkgconfig').generate(
  libdzfs,
  description: 'Read and write DZFS, the file system of the dastaZ80 computer',
)

install_data('dzfs.magic', install_dir: get_option('datadir') / 'dzfs')
