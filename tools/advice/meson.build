tool_sources += files('warn.c')
