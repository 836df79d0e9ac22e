tool_sources += files(
  'clock.c',
  'hostfile.c',
  'media_file.c',
  'serial_port.c',
  'signals.c',
  'terminal.c',
  'wall_clock.c',
  'wav.c',
)

# Only the headers of libpng and SDL are used here. Each is loaded when it is wanted.
tool_deps += cc.find_library('dl', required: false)

png_dep = dependency('libpng', version: '>= 1.6', required: get_option('png'))
if png_dep.found()
  tool_sources += files('screenshot.c')
  tool_deps += png_dep.partial_dependency(compile_args: true)
else
  tool_sources += files('screenshot_absent.c')
endif

sdl_dep = dependency('sdl2', required: get_option('sdl'), include_type: 'system')
if sdl_dep.found()
  tool_sources += files('controls.c', 'sdl.c', 'window.c')
  tool_deps += sdl_dep.partial_dependency(compile_args: true)
else
  tool_sources += files('window_absent.c')
endif
