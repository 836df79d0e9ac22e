foreach name : ['script']
  test(name, bash, args: files(name + '.sh'), suite: 'debug', kwargs: tap)
endforeach
