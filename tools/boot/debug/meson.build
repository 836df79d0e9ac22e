libedit_dep = dependency('libedit', required: get_option('libedit'))
tool_deps += libedit_dep
tool_sources += files(
  'control.c',
  'debugger.c',
  'inspect.c',
  libedit_dep.found() ? 'line_editor.c' : 'line_editor_absent.c',
  'line_input.c',
  'options.c',
  'prompt.c',
  'report.c',
  'script_run.c',
)
