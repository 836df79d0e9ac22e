dzfs_fixture_dep = declare_dependency(
  link_with: static_library(
    'dzfs_fixture',
    'faulty.c',
    'fixture.c',
    'guest.c',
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
