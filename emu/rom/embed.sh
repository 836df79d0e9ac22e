#!/bin/sh
# embed.sh ROM: prints the C source that defines builtin_rom.
set -eu

bytes=$(od -An -v -tu1 "$1")
echo '#include "emu/rom/builtin.h"'
echo "_Static_assert(BUILTIN_ROM_SIZE == $(wc -c <"$1"), \"the ROM has the wrong size\");"
echo 'const uint8_t builtin_rom[BUILTIN_ROM_SIZE] = {'
echo "$bytes" | sed 's/[0-9][0-9]*/&,/g'
echo '};'
