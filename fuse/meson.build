fuse3_dep = dependency('fuse3', version: '>= 3.5', required: get_option('fuse'))

# The file system needs no FUSE, so it is built and tested either way.
mount_sources = files(
  'choices.c',
  'contents.c',
  'editors.c',
  'folder.c',
  'fs.c',
  'names.c',
  'node.c',
  'outside.c',
  'properties.c',
  'state.c',
  'storage.c',
  'sync.c',
)
if fuse3_dep.found()
  mount_sources += files('operations.c', 'request.c', 'session.c', 'watchdog.c')
endif

mount_dep = declare_dependency(
  link_with: static_library(
    'mount',
    mount_sources,
    include_directories: root_include,
    dependencies: [dzfs_internal_dep, fuse3_dep],
  ),
  dependencies: [dzfs_internal_dep, fuse3_dep],
)
