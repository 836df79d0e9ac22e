foreach name : ['boot', 'releases', 'rom_files', 'run', 'serial', 'waiting']
  test(name, bash, args: files(name + '.sh'), suite: 'boot', kwargs: tap)
endforeach
foreach name : ['console', 'key_queue', 'terminal']
  program = executable(name, name + '.c', dependencies: [unit_dep, tools_dep])
  test(name, program, suite: 'boot', kwargs: tap)
endforeach
