tool_sources += files('command.c', 'options.c', 'unmount.c')
tool_sources += files(fuse3_dep.found() ? 'run.c' : 'run_without_fuse.c')
tool_deps += mount_dep
command_names += 'mount'
helper_commands += {'mount.dzfs': 'mount_helper', 'mount.fuse.dzfs': 'mount_helper'}
helper_commands += {'umount.fuse.dzfs': 'unmount_helper'}
