subdir('rom')
