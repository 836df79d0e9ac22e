foreach name : ['harness', 'program', 'manual', 'transcripts', 'completion']
  test(name, bash, args: files(name + '.sh'), suite: 'cli', kwargs: tap)
endforeach
