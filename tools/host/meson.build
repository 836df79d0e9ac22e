tool_sources += files(
  'card_folder.c',
  'clock.c',
  'hostfile.c',
  'infile.c',
  'outfile.c',
  'serial_port.c',
  'signals.c',
  'terminal.c',
  'wall_clock.c',
  'wav.c',
)

png_dep = dependency('libpng', version: '>= 1.6', required: get_option('png'))
if png_dep.found()
  tool_sources += files('screenshot.c')
  tool_deps += png_dep
else
  tool_sources += files('screenshot_absent.c')
endif

sdl_dep = dependency('sdl2', required: get_option('sdl'), include_type: 'system')
if sdl_dep.found()
  tool_sources += files('controls.c', 'sdl.c', 'window.c')
  # Only its headers: sdl.c loads the library when a window is wanted.
  tool_deps += [sdl_dep.partial_dependency(compile_args: true), cc.find_library('dl', required: false)]
else
  tool_sources += files('window_absent.c')
endif
