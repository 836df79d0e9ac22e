tool_sources += files('launch.c', 'run.c', 'scratch.c')
command_names += 'run'
