tool_sources += files('cardfile.c', 'textfile.c')
tool_deps += dzfs_internal_dep
