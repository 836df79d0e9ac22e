# Each folder adds to these. A name in command_names is a `const struct cli_command NAME_command`.
tool_sources = []
tool_deps = []
command_names = []
helper_commands = {} # link name: command name

# What the commands share, from the bottom layer up.
subdir('cli')
subdir('formats')
subdir('host')
subdir('advice')
subdir('image')
subdir('drives')
subdir('guest')

# The commands.
subdir('disk')
subdir('mount')
subdir('media')
subdir('boot')
subdir('verify')
subdir('serve')

declarations = []
pointers = []
links = []
foreach name : command_names
  declarations += 'extern const struct cli_command @0@_command;'.format(name)
  pointers += '&@0@_command,'.format(name)
endforeach
foreach link, name : helper_commands
  declarations += 'extern const struct cli_command @0@_command;'.format(name)
  links += '{"@0@", &@1@_command},'.format(link, name)
endforeach
configure_file(
  input: 'commands.h.in',
  output: 'commands.h',
  configuration: {
    'declarations': ' '.join(declarations),
    'commands': ' '.join(pointers),
    'helpers': ' '.join(links),
  },
)

tools_lib = static_library(
  'tools',
  tool_sources,
  include_directories: root_include,
  dependencies: tool_deps,
)
tools_dep = declare_dependency(
  link_with: tools_lib,
  include_directories: root_include,
  dependencies: tool_deps,
)
# With these, a sanitized program starts sooner.
sanitized = get_option('b_sanitize') != 'none' and cc.get_id() == 'gcc'
dzfs_program = executable(
  'dzfs',
  'main.c',
  dependencies: tools_dep,
  link_args: sanitized ? ['-static-libasan', '-static-libubsan'] : [],
  install: true,
)

helper_links = []
foreach link, name : helper_commands
  helper_links += custom_target(
    link,
    output: link,
    command: ['ln', '-sf', 'dzfs', '@OUTPUT@'],
    depends: dzfs_program,
    build_by_default: true,
  )
  folders = [get_option('sbindir')]
  if get_option('prefix') == '/usr/local' and link.contains('mount.')
    folders += '/sbin' # mount(8) looks nowhere else
  endif
  foreach folder : folders
    install_symlink(
      link,
      install_dir: folder,
      pointing_to: get_option('prefix') / get_option('bindir') / 'dzfs',
    )
  endforeach
endforeach

install_data('completion/dzfs.bash', rename: 'dzfs', install_dir: get_option('datadir') / 'bash-completion/completions')
install_data('completion/_dzfs', install_dir: get_option('datadir') / 'zsh/site-functions')
