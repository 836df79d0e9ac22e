foreach name : ['z80', 'z80_steps', 'disassemble', 'sio', 'asmdc', 'ata', 'bq4845', 'machine']
  program = executable(name, name + '.c', dependencies: [unit_dep, emu_dep, jansson_dep])
  test(name, program, suite: 'emu', kwargs: tap)
endforeach
