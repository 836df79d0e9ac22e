tool_sources += files(
  'access.c',
  'activity.c',
  'backup.c',
  'damage.c',
  'disks.c',
  'file_table.c',
  'medium.c',
  'messages.c',
  'mount_point.c',
)
