/* What the C library uses of the Mark III's kernel. dzos.inc has the contract of each name. */
#ifndef DZOS_KERNEL_H
#define DZOS_KERNEL_H

#include "dzos.h"

enum kernel_routine {
    F_BIOS_SERIAL_CONIN_A = 0x3E29,
    F_BIOS_SERIAL_CONOUT_A = 0x3E2F,
    F_BIOS_SERIAL_CKINCHAR_A = 0x3E38,
    F_BIOS_VDP_SET_ADDR_WR = 0x3E7D,
    F_BIOS_VDP_SET_ADDR_RD = 0x3E80,
    F_BIOS_VDP_SET_MODE_G1 = 0x3E95,
    F_BIOS_VDP_SET_MODE_G2 = 0x3E98,
    F_BIOS_VDP_SET_MODE_G2BM = 0x3E9B,
    F_BIOS_VDP_SET_MODE_MULTICLR = 0x3E9E,
    F_BIOS_VDP_SET_MODE_TXT = 0x3EA1,
    F_BIOS_VDP_FNT_CHARSET = 0x3EA4,
    F_BIOS_VDP_BYTE_TO_VRAM = 0x3EA7,
    F_BIOS_VDP_VRAM_TO_BYTE = 0x3EAA,
    F_BIOS_VDP_VBLANK_WAIT = 0x3EB0,
    F_BIOS_JOYS_GET_STAT = 0x3EC5,
    F_KRN_DZFS_SEC_TO_BUFFER = 0x3FA9,
    F_KRN_DZFS_DELETE_FILE = 0x3FB2,
    F_KRN_DZFS_GET_BAT_FREE_ENTRY = 0x3FC1,
    F_KRN_DZFS_CREATE_NEW_FILE = 0x3FC7,
    F_KRN_DZFS_CHECK_FILE_EXISTS = 0x3FD0,
    F_KRN_DZFS_SET_FILE_DEFAULTS = 0x3FD3,
    F_KRN_VDP_CHG_COLOUR_FGBG = 0x3FEE
};

/* kernel.s gives these their addresses. */
extern char CLI_buffer_full_cmd[64];
extern volatile uint8_t DISK_file_type, DISK_status, VDP_cur_mode;
extern volatile uint16_t DISK_cur_file_size_bytes, DISK_cur_file_entry_number;
extern volatile uint16_t DISK_cur_file_1st_sector, VDP_NAMETAB_addr;
extern uint8_t DISK_buffer[512];

/* Calls dzos_target with the registers in dzos_cpu, and leaves the resulting ones there. */
void dzos_enter(void);
extern uint16_t dzos_target;
extern struct dzos_registers dzos_cpu;

/* The same for `routine`, with that value in A. Returns the resulting A. */
uint8_t kernel_call(uint16_t routine, uint8_t a);

/* crt0.s calls the first. The second returns to the shell, with dzos_status in A. */
void dzos_start(void);
void dzos_leave(void);
extern uint8_t dzos_status;

#endif
