foreach name : ['debugger', 'guards', 'script', 'symbols']
  test(name, bash, args: files(name + '.sh'), suite: 'debug', kwargs: tap)
endforeach
program = executable(
  'prompt',
  'prompt.c',
  c_args: '-DHAS_LIBEDIT=@0@'.format(libedit_dep.found().to_int()),
  dependencies: unit_dep,
)
test('prompt', program, suite: 'debug', kwargs: tap)
benchmark('debugger', bash, args: files('speed.sh'), env: test_env, depends: dzfs_program, timeout: 900)
