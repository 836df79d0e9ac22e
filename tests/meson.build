cunit_dep = dependency('cunit', required: get_option('tests'))
jansson_dep = dependency('jansson', required: get_option('tests'))
if not (cunit_dep.found() and jansson_dep.found())
  subdir_done()
endif

bash = find_program('bash')
unit_dep = declare_dependency(
  link_with: static_library(
    'unit',
    'harness/pty.c',
    'harness/unit.c',
    include_directories: root_include,
    dependencies: cunit_dep,
  ),
  include_directories: root_include,
  dependencies: cunit_dep,
)

# What every test() passes as kwargs. A sanitizer's exit code must not look like one of ours.
test_env = {
  'DZFS': dzfs_program.full_path(),
  'DZFS_HAS_FUSE': fuse3_dep.found().to_string(),
  'ASAN_OPTIONS': 'exitcode=99:handle_sigill=1',
  'UBSAN_OPTIONS': 'halt_on_error=1:print_stacktrace=1:exitcode=99',
}
tap = {'protocol': 'tap', 'timeout': 600, 'env': test_env, 'depends': [dzfs_program, helper_links]}

subdir('dzfs')
subdir('device')
subdir('fuse')
subdir('emu')
subdir('boards')
subdir('observe')
subdir('rom')
subdir('cli')
subdir('disk')
subdir('drives')
subdir('media')
subdir('boot')
subdir('debug')
subdir('verify')
subdir('sdcc')
subdir('bench')
subdir('fuzz')
