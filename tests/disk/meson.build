foreach name : ['files', 'images', 'mkfs', 'real']
  test(name, bash, args: files(name + '.sh'), suite: 'disk', kwargs: tap)
endforeach
