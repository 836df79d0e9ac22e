tool_sources += files(
  'disk_monitor.c',
  'disks.c',
  'partition_view.c',
)
