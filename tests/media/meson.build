media_units = {}
if sdl_dep.found() and sdl_dep.version().version_compare('>= 2.24')
  media_units += {'window': sdl_dep}
endif
foreach name, extra : media_units
  unit = executable('test-' + name, name + '.c', dependencies: [unit_dep, tools_dep, extra])
  test(name, unit, suite: 'media', kwargs: tap)
endforeach

if png_dep.found()
  probe = executable('probe', 'probe.c', dependencies: png_dep)
  foreach name : ['view', 'boot', 'chips'] + (sdl_dep.found() ? ['window'] : [])
    test('media-' + name, bash, args: [files(name + '.sh'), probe], suite: 'media', kwargs: tap)
  endforeach
endif
