#!/bin/sh
# embed.sh MODEL ROM INCLUDE: prints the C source that defines MODEL_rom, from the assembled ROM,
# and MODEL_symbols, from the addresses in its include file.
set -eu

bytes=$(od -An -v -tu1 "$2")
echo '#include "emu/rom/embedded.h"'
echo '#include <stddef.h>'
echo "_Static_assert(BUILTIN_ROM_SIZE == $(wc -c <"$2"), \"the ROM has the wrong size\");"
echo "const uint8_t $1_rom[BUILTIN_ROM_SIZE] = {"
echo "$bytes" | sed 's/[0-9][0-9]*/&,/g'
echo '};'
echo "const struct rom_symbol $1_symbols[] = {"
sed -n '/^; ---- Constants/q; s/^\([A-Za-z0-9_]*\)  *equ \$\([0-9A-F]*\).*/{"\1", 0x\2},/p' "$3"
echo '{NULL, 0}};'
