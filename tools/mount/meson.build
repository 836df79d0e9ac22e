tool_sources += files('command.c', 'options.c', fuse3_dep.found() ? 'run.c' : 'run_without_fuse.c')
tool_deps += mount_dep
command_names += 'mount'
helper_commands += {'mount.dzfs': 'mount_helper', 'mount.fuse.dzfs': 'mount_helper'}
