foreach name : ['ds1302', 'misuse', 'random_io', 'text_display']
  unit = executable('test-' + name, name + '.c', dependencies: [unit_dep, emu_dep])
  test(name, unit, suite: 'boards', kwargs: tap)
endforeach
foreach name : ['dastaz80', 'rcbus', 'z80project']
  test(name, bash, args: files(name + '.sh'), suite: 'boards', kwargs: tap)
endforeach
