foreach name : ['machine']
  program = executable(name, name + '.c', dependencies: [unit_dep, emu_dep])
  test(name, program, suite: 'observe', kwargs: tap)
endforeach
