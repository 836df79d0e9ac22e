# Every build compiles the targets, so that they cannot rot. Only ./run links them to libFuzzer.
foreach name : ['image', 'list', 'asmdc', 'ata', 'script', 'ihex', 'basic']
  target = static_library(name, name + '.c', dependencies: tools_dep)
  if '-fsanitize=fuzzer-no-link' in get_option('c_args')
    executable(name, link_whole: target, dependencies: tools_dep, link_args: '-fsanitize=fuzzer')
  endif
endforeach
