tool_sources += files('view.c')
command_names += 'view'
