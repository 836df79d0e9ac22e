foreach name : ['files', 'images', 'mkfs', 'real', 'convert', 'copy', 'host']
  test(name, bash, args: files(name + '.sh'), suite: 'disk', kwargs: tap)
endforeach
test('round_trips', executable('round_trips', 'round_trips.c', dependencies: [unit_dep, tools_dep]), suite: 'disk', kwargs: tap)
