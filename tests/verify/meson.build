foreach name : ['verify']
  test(name, bash, args: files(name + '.sh'), suite: 'verify', kwargs: tap)
endforeach
