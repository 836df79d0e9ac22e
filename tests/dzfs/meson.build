dzfs_fixture_dep = declare_dependency(
  link_with: static_library(
    'dzfs_fixture',
    'changes.c',
    'damages.c',
    'faulty.c',
    'fixture.c',
    'guest.c',
    'interrupt.c',
    dependencies: [unit_dep, dzfs_internal_dep],
  ),
  dependencies: [unit_dep, dzfs_internal_dep, dependency('threads')],
)

foreach name : ['crash', 'model', 'public', 'repair', 'stray', 'volume']
  program = executable(name, name + '.c', dependencies: dzfs_fixture_dep)
  test(name, program, suite: 'dzfs', kwargs: tap)
endforeach

damage = executable('damage', 'damage.c', '../fuzz/image.c', dependencies: dzfs_fixture_dep)
test('damage', damage, suite: 'dzfs', kwargs: tap)

# The rewritten files come before the library, so the linker takes them in place of its own.
mutate = generator(
  find_program('mutate.sh'),
  arguments: '@INPUT@',
  output: 'removable_@PLAINNAME@',
  capture: true,
)
mutation = executable(
  'mutation',
  'mutation.c',
  mutate.process(volume_sources, check_sources),
  link_args: '-Wl,--wrap=unit_check',
  dependencies: dzfs_fixture_dep,
)
test('mutation', mutation, suite: 'dzfs', kwargs: tap)
