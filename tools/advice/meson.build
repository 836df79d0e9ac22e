tool_sources += files('advice.c', 'warn.c')
