maths_dep = cc.find_library('m', required: false)
foreach name : ['z80', 'z80_steps', 'disassemble', 'sio', 'asmdc', 'ata', 'bq4845', 'tms9918', 'ay8912']
  program = executable(name, name + '.c', dependencies: [unit_dep, emu_dep, jansson_dep, maths_dep])
  test(name, program, suite: 'emu', kwargs: tap)
endforeach
