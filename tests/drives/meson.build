foreach name : ['damage', 'disks', 'sharing', 'together']
  test(name, bash, args: files(name + '.sh'), suite: 'drives', kwargs: tap)
endforeach
foreach name : ['serve']
  program = executable(name, name + '.c', dependencies: unit_dep)
  test(name, program, suite: 'drives', kwargs: tap)
endforeach
program = executable('framer', 'framer.c', dependencies: [unit_dep, tools_dep])
test('framer', program, suite: 'drives', kwargs: tap)
