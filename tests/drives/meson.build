foreach name : ['disks']
  test(name, bash, args: files(name + '.sh'), suite: 'drives', kwargs: tap)
endforeach
foreach name : ['serve']
  program = executable(name, name + '.c', dependencies: unit_dep)
  test(name, program, suite: 'drives', kwargs: tap)
endforeach
