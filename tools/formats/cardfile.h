/* _disks.cfg, the list of images in the root of an ASMDC's SD card. */
#ifndef TOOLS_FORMATS_CARDFILE_H
#define TOOLS_FORMATS_CARDFILE_H

#include "tools/formats/textfile.h"

#define CARD_FILE "_disks.cfg"
#define CARD_MAX_DISKS 15
#define CARD_FILE_LIMIT (64 * 1024)

struct card {
    char *path; /* of _disks.cfg, in whatever case the folder spells it */
    size_t count;
    size_t ignored; /* names after the fifteenth */
    struct card_disk {
        char *name; /* as listed: escape it before printing */
        char *path; /* the file in the folder, or NULL if there is none */
        unsigned line;
        bool crlf;           /* its line ends as the firmware needs */
        bool padded;         /* its line has blanks around the name */
    } disks[CARD_MAX_DISKS]; /* units 1 to 15 */
    char *comments;          /* the comment lines, each ending in CR LF; or NULL */
    unsigned blank_line;     /* the first, or 0 */
    bool bom, utf16;
};

/* Fill in all but the paths from a list's text. */
int card_parse(struct card *card, struct textfile *text);

void card_free(struct card *card);

#endif
