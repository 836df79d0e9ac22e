#include "tools/image/values.h"

#include "dzfs/disk.h"
#include "dzfs/layout/text.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define ALL_ATTRIBUTES 15

static bool add_attributes(const struct cli_args *args, const char *option, uint8_t *attributes)
{
    size_t cursor = 0;
    for (const char *text; (text = cli_next_value(args, option, &cursor));) {
        uint8_t more;
        if (!dzfs_parse_attributes(text, &more)) {
            cli_usage_error(args, "--%s takes letters from RHSE, not '%s'", option, text);
            return false;
        }
        *attributes |= more;
    }
    return true;
}

bool changes_parse(const struct cli_args *args, struct changes *changes)
{
    const char *type = cli_value(args, "type"), *load = cli_value(args, "load");
    *changes = (struct changes){.has_type = type != NULL, .has_load = load != NULL};
    if (type && !dzfs_parse_type(type, &changes->type)) {
        cli_usage_error(args,
                        "unknown type '%s': use USR, EXE, BIN, BAS, TXT, SC1, FN6, SC2, FN8 or SC3",
                        type);
        return false;
    }
    if (load && !dzfs_parse_address(load, &changes->load)) {
        cli_usage_error(args, "--load takes a hex address up to FFFF, such as 4420, not '%s'",
                        load);
        return false;
    }
    if (cli_has(args, "attr"))
        changes->clear = ALL_ATTRIBUTES;
    return add_attributes(args, "attr", &changes->set) &&
           add_attributes(args, "set", &changes->set) &&
           add_attributes(args, "clear", &changes->clear);
}

void changes_apply(const struct changes *changes, struct dzfs_meta *meta)
{
    if (changes->has_type)
        meta->type = changes->type;
    if (changes->has_load)
        meta->load = changes->load;
    meta->attributes = (uint8_t)((meta->attributes & ~changes->clear) | changes->set);
}

bool size_parse(const struct cli_args *args, const char *text, uint64_t *bytes)
{
    static const char units[] = "KMG";
    char *rest;
    uint64_t number = strtoull(text, &rest, 10);
    rest += *rest == ' ';
    const char *unit = *rest ? strchr(units, toupper((unsigned char)*rest)) : NULL;
    rest += unit != NULL;
    if (!isdigit((unsigned char)*text) ||
        (*rest && strcasecmp(rest, "B") != 0 && !(unit && strcasecmp(rest, "iB") == 0))) {
        cli_usage_error(args, "'%s' is not a size: write it like 33M or 1440K", text);
        return false;
    }
    *bytes = number > UINT32_MAX ? UINT64_MAX : number << (unit ? 10 * (unit - units + 1) : 0);
    if (dzfs_check_size(*bytes) == 0)
        return true;
    cli_usage_error(args, "'%s': %s; write it like 33M or 1440K", text, dzfs_strerror(DZFS_E_SIZE));
    return false;
}

char *size_format(uint64_t bytes, char text[SIZE_TEXT])
{
    unsigned shift = bytes % (1 << 20) == 0 ? 20 : bytes % (1 << 10) == 0 ? 10 : 0;
    (void)snprintf(text, SIZE_TEXT, "%" PRIu64 " %s", bytes >> shift,
                   shift == 20 ? "MiB"
                   : shift     ? "KiB"
                               : "bytes");
    return text;
}
