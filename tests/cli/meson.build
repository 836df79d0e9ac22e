test('program', bash, args: files('program.sh'), suite: 'cli', kwargs: tap)
foreach name : ['harness', 'manual', 'transcripts', 'completion']
  test(name, bash, args: files(name + '.sh'), suite: ['cli', 'scripts'], kwargs: tap)
endforeach
