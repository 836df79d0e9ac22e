rig_deps = [unit_dep, emu_dep, dzfs_internal_dep]
rig = static_library(
  'rig',
  'models.c',
  'rig.c',
  'script.c',
  'symbols.c',
  c_args: '-DSOURCE_ROOT="@0@"'.format(meson.project_source_root()),
  dependencies: rig_deps,
)

foreach name : ['entries', 'faults', 'interrupts', 'writes']
  program = executable(name, name + '.c', link_with: rig, dependencies: rig_deps)
  test('rom-' + name, program, suite: 'rom', kwargs: tap)
endforeach

foreach name : ['guide', 'models', 'shell', 'tasm']
  test('rom-' + name, bash, args: files(name + '.sh'), suite: 'rom', kwargs: tap)
endforeach
