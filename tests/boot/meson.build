foreach name : ['boot', 'releases', 'rom_files', 'run']
  test(name, bash, args: files(name + '.sh'), suite: 'boot', kwargs: tap)
endforeach
foreach name : ['console', 'terminal']
  program = executable(name, name + '.c', dependencies: [unit_dep, tools_dep])
  test(name, program, suite: 'boot', kwargs: tap)
endforeach
