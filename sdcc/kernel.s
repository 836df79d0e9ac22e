; The way from C into the Mark III's kernel, and its variables. See kernel.h.
; Values pass through memory, so nothing here depends on SDCC's calling convention.

        .module kernel

_CLI_buffer_full_cmd       == 0x4127
_DISK_buffer               == 0x4220
_DISK_cur_file_size_bytes  == 0x40C6
_DISK_cur_file_entry_number == 0x40C9
_DISK_cur_file_1st_sector  == 0x40CB
_DISK_file_type            == 0x4177
_DISK_status               == 0x417A
_VDP_cur_mode              == 0x4185
_VDP_NAMETAB_addr          == 0x418A

        .area   _DATA
_dzos_target::
        .ds     2
_dzos_cpu::
saved_af: .ds   2
saved_bc: .ds   2
saved_de: .ds   2
saved_hl: .ds   2
saved_ix: .ds   2
saved_iy: .ds   2

        .area   _CODE
_dzos_enter::
        push    ix                      ; SDCC's frame pointer
        push    iy
        ld      hl,#back
        push    hl
        ld      hl,(_dzos_target)
        push    hl
        ld      hl,(saved_af)
        push    hl
        pop     af
        ld      bc,(saved_bc)
        ld      de,(saved_de)
        ld      hl,(saved_hl)
        ld      ix,(saved_ix)
        ld      iy,(saved_iy)
        ret                             ; into the routine, which returns to back

back:   ld      (saved_bc),bc
        ld      (saved_de),de
        ld      (saved_hl),hl
        ld      (saved_ix),ix
        ld      (saved_iy),iy
        push    af
        pop     hl
        ld      (saved_af),hl
        pop     iy
        pop     ix
        ret
