foreach name : ['debugger', 'guards', 'script', 'symbols']
  test(name, bash, args: files(name + '.sh'), suite: 'debug', kwargs: tap)
endforeach
