timed = {'env': test_env, 'depends': dzfs_program, 'timeout': 900}
benchmark('tools', bash, args: files('tools.sh'), kwargs: timed)
benchmark('typing', bash, args: files('typing.sh'), kwargs: timed)
if fuse3_dep.found()
  benchmark('mount', bash, args: files('mount.sh'), kwargs: timed)
endif

# libz80ex is GPL, so it goes into this program alone, which is never installed.
z80ex_dep = cc.find_library('z80ex', has_headers: 'z80ex/z80ex.h', required: false)
if not z80ex_dep.found()
  subdir_done()
endif
cpu_bench = executable('cpu-bench', 'cpu.c', dependencies: [emu_dep, z80ex_dep])
workloads = []
foreach name : ['sector', 'sieve', 'sort']
  workloads += custom_target(
    name + '.com',
    input: 'workloads' / name + '.asm',
    output: name + '.com',
    command: [pasmo, '-I', meson.project_source_root() / 'emu/rom', '@INPUT@', '@OUTPUT@'],
    depends: builtin_rom,
  )
endforeach
benchmark('cpu', cpu_bench, args: ['1000000000', workloads], kwargs: timed)
benchmark('verify', bash, args: [files('verify.sh'), cpu_bench, workloads], kwargs: timed)

# Not timed: it fails only if the two cores end in different states.
test('agrees with libz80ex', cpu_bench, args: ['5000000', workloads], suite: 'emu', env: test_env)
