tool_sources += files('scratch.c')
