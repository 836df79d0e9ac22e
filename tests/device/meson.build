foreach name : ['devices', 'share']
  program = executable(name, name + '.c', dependencies: dzfs_fixture_dep)
  test(name, program, suite: 'device', kwargs: tap)
endforeach
