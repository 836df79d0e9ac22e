zlib_dep = dependency('zlib')

dzfs_core_sources = files(
  'compact.c',
  'device.c',
  'device_file.c',
  'device_gzip.c',
  'device_overlay.c',
  'entry.c',
  'error.c',
  'foreign.c',
  'format.c',
  'guess.c',
  'host.c',
  'name.c',
  'order.c',
  'stamp.c',
  'steps.c',
  'stray.c',
  'superblock.c',
  'table.c',
  'text.c',
  'volume.c',
  'write.c',
)
# Only the program and the tests can reach these, so the shared library leaves them out.
dzfs_tool_sources = files('check.c', 'rehome.c', 'repair.c', 'rescue.c', 'resize.c')
dzfs_sources = dzfs_core_sources + dzfs_tool_sources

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
  objects: dzfs_static.extract_objects(dzfs_core_sources),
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
