/* Between the table's padded names and the text that callers use. */
#ifndef DZFS_LAYOUT_NAME_H
#define DZFS_LAYOUT_NAME_H

#include "dzfs/dzfs.h"

#define DELETED_MARK '~'

/* The length without trailing spaces and NULs. */
size_t dzfs_name_length(const uint8_t *field, size_t size);

/* The length of the part before the first space, which is all that dzOS compares. */
size_t dzfs_name_word_length(const uint8_t name[DZFS_NAME_MAX]);

/* Whether a NUL follows that part, where dzOS needs a space. */
bool dzfs_name_nul_padded(const uint8_t name[DZFS_NAME_MAX]);

/* Whether dzOS's command line can carry this byte in a name. */
bool dzfs_name_typeable(uint8_t byte);

/* Write the name as dzfs_stat describes it, without any ",SLOT". True if it needed escapes. */
bool dzfs_name_to_text(const uint8_t name[DZFS_NAME_MAX], char text[DZFS_TEXT_SIZE]);

/* Fill a field with text that fits it, and spaces. */
void dzfs_name_pad(uint8_t *field, size_t size, const char *text);

void dzfs_label_to_text(const uint8_t label[DZFS_LABEL_MAX], char text[DZFS_TEXT_SIZE]);

/* 0 or DZFS_E_LABEL. */
int dzfs_check_label(const char *label);

#endif
