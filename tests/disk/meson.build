foreach name : ['files', 'images', 'mkfs', 'real']
  test(name, bash, args: files(name + '.sh'), suite: 'disk', kwargs: tap)
endforeach

benchmark(
  'tools',
  bash,
  args: files('../bench/tools.sh'),
  env: test_env,
  depends: dzfs_program,
  timeout: 600,
  verbose: true,
)
