tool_sources += files('media_file.c', 'screen_file.c', 'view.c', 'wav.c')
command_names += 'view'

png_dep = dependency('libpng', version: '>= 1.6', required: get_option('png'))
if png_dep.found()
  tool_sources += files('screenshot.c')
  tool_deps += png_dep
else
  tool_sources += files('screenshot_absent.c')
endif

# Only SDL's headers are used here: sdl.c loads the library when a window is wanted.
sdl_dep = dependency('sdl2', required: get_option('sdl'), include_type: 'system')
if sdl_dep.found()
  tool_sources += files('controls.c', 'sdl.c', 'window.c')
  tool_deps += [sdl_dep.partial_dependency(compile_args: true), cc.find_library('dl', required: false)]
else
  tool_sources += files('window_absent.c')
endif
