foreach name : ['fs', 'power']
  program = executable(name + '_test', name + '_test.c', dependencies: [dzfs_fixture_dep, mount_dep])
  test('mount-' + name, program, suite: 'fuse', kwargs: tap)
endforeach

# calls.sh runs these.
mount_callers = [
  executable('calls_test', 'calls_test.c', dependencies: unit_dep),
  executable('shuffle', 'shuffle.c', dependencies: unit_dep),
]
if fuse3_dep.found()
  mount_callers += executable('faults', 'faults.c', 'faulty_mount.c', dependencies: mount_dep)
endif
mount_tap = tap + {'depends': [tap['depends'], mount_callers]}
foreach name : ['behaviour', 'calls', 'command', 'programs', 'saves', 'sharing', 'system']
  test('mount-' + name, bash, args: files(name + '.sh'), suite: 'fuse', kwargs: mount_tap)
endforeach
