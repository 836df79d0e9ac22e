foreach name : ['boot', 'script', 'disks', 'verify', 'releases']
  test(name, bash, args: files(name + '.sh'), suite: 'machine', kwargs: tap)
endforeach
foreach name : ['terminal', 'serve']
  test(name, executable(name, name + '.c', 'pty.c', dependencies: unit_dep), suite: 'machine', kwargs: tap)
endforeach
test(
  'console',
  executable('console', 'console.c', dependencies: [unit_dep, tools_dep]),
  suite: 'machine',
  kwargs: tap,
)
