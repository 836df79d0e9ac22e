disk_commands = [
  'mkfs',
  'info',
  'ls',
  'cat',
  'put',
  'get',
  'cp',
  'diff',
  'rm',
  'mv',
  'attr',
  'label',
  'undelete',
  'compact',
  'resize',
  'fsck',
  'card',
]
foreach name : disk_commands
  tool_sources += files(name + '.c')
endforeach
tool_sources += files('listing.c', 'romwbw.c')
tool_deps += dzfs_internal_dep
command_names += disk_commands
helper_commands += {'mkfs.dzfs': 'mkfs', 'fsck.dzfs': 'fsck'}
