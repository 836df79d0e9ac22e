test('sdcc', bash, args: files('sdcc.sh'), suite: 'sdcc', kwargs: tap)
