emu_sources = files(
  'drives.c',
  'guess.c',
  'journal.c',
  'machine.c',
  'wild_jumps.c',
  'screen.c',
  'z80/disassemble.c',
  'z80/flags.c',
  'z80/waiting.c',
  'z80/z80.c',
)
subdir('chips')
subdir('boards')
subdir('observe')
subdir('rom')

# GCC's global subexpression pass and cross-jumping merge the interpreter's jumps, which is slower
# to compile and to run. Tracking its variables for a debugger takes minutes, and so does inlining
# every opcode under a sanitizer.
threaded_args = cc.get_supported_arguments('-fno-gcse', '-fno-crossjumping', '-fno-var-tracking-assignments')
if get_option('b_sanitize') != 'none' or get_option('b_coverage')
  threaded_args += '-fno-inline'
endif
threaded_lib = static_library(
  'z80_threaded',
  'z80/flat.c',
  'z80/paged.c',
  c_args: threaded_args,
  include_directories: root_include,
  override_options: get_option('optimization') == '3' ? ['optimization=2'] : [],
)

emu_deps = [dzfs_internal_dep, zlib_dep]
emu_dep = declare_dependency(
  link_with: static_library(
    'emu',
    emu_sources,
    builtin_rom_source,
    objects: threaded_lib.extract_all_objects(recursive: false),
    include_directories: root_include,
    dependencies: emu_deps,
  ),
  include_directories: root_include,
  dependencies: emu_deps,
)
