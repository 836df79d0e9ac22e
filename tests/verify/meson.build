foreach name : ['verify', 'run', 'warnings']
  test(name == 'verify' ? name : 'verify-' + name, bash, args: files(name + '.sh'), suite: 'verify', kwargs: tap)
endforeach
