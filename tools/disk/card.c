#include "tools/cli/output.h"
#include "tools/disk/commands.h"
#include "tools/host/card_folder.h"
#include "tools/host/outfile.h"
#include "tools/image/image.h"
#include "tools/image/values.h"

#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static bool is_fat_part(const char *text, size_t length, size_t most)
{
    for (size_t i = 0; i < length; i++)
        if (!isalnum((unsigned char)text[i]) && !strchr("!#$%&'()-@_`{}~", text[i]))
            return false;
    return length >= 1 && length <= most;
}

static bool is_short_name(const char *name)
{
    const char *dot = name + strcspn(name, ".");
    return is_fat_part(name, (size_t)(dot - name), 8) &&
           (!*dot || is_fat_part(dot + 1, strlen(dot + 1), 3));
}

static void check_text(const struct card *card)
{
    static const char cure[] = "'dzfs card FOLDER IMAGE...' writes it afresh";
    bool crlf = true, padded = false;
    for (size_t i = 0; i < card->count; i++) {
        crlf = crlf && card->disks[i].crlf;
        padded = padded || card->disks[i].padded;
    }
    if (card->utf16 || card->bom)
        cli_warning("%s: the firmware cannot read %s; %s", card->path,
                    card->utf16 ? "UTF-16" : "a byte-order mark", cure);
    if (!crlf)
        cli_warning("%s: the firmware needs CRLF after every name, or it drops a letter; %s",
                    card->path, cure);
    if (padded)
        cli_warning("%s: the firmware takes spaces for part of a name; %s", card->path, cure);
    if (card->blank_line)
        cli_warning("%s: line %u: the firmware takes a blank line for a name; %s", card->path,
                    card->blank_line, cure);
    if (card->count == 0)
        cli_warning("%s: it lists no images; %s", card->path, cure);
    if (card->ignored)
        cli_warning("%s: the firmware has room for %d images, not %zu", card->path, CARD_MAX_DISKS,
                    card->count + card->ignored);
}

static void check_name(const struct card *card, size_t index)
{
    const struct card_disk *disk = &card->disks[index];
    if (!is_short_name(disk->name))
        cli_warning("%s: not an 8.3 name, so the firmware cannot open it; rename it", disk->name);
    if (!disk->path)
        cli_warning("%s: missing from the card's folder, so the firmware skips it; copy it there",
                    disk->name);
    for (size_t i = 0; i < index; i++)
        if (strcasecmp(card->disks[i].name, disk->name) == 0)
            cli_warning("%s: listed twice; writes through one unit could undo the other's",
                        disk->name);
}

/* Ends the disk's line with its size and label, and warns of what dzOS could not use. */
static void describe_disk(const struct card_disk *disk, uint32_t partition)
{
    struct dzfs_device *device = NULL;
    dzfs_volume *volume = NULL;
    struct dzfs_info info = {0};
    char size[SIZE_TEXT];
    cli_hold_output();
    int error = dzfs_device_open(disk->path, false, &device);
    if (!error && !(error = dzfs_open_device(device, 0, partition, &volume)))
        dzfs_get_info(volume, &info);
    printf("%9s  %s\n", device ? size_format(dzfs_device_bytes(device), size) : "",
           error == DZFS_E_UNFORMATTED ? "(unformatted)" : info.label);

    if (device && device->deferred)
        cli_warning("%s: the firmware cannot read a gzip image; unpack it", disk->name);
    else if (error && error != DZFS_E_UNFORMATTED)
        cli_warning("%s: %s", disk->name, dzfs_strerror(error));
    else if (device && dzfs_device_bytes(device) >= DZFS_MAX_SIZE)
        cli_warning("%s: the firmware reports sizes only up to 255 MiB; dzOS uses 33", disk->name);
    dzfs_close(volume);
    dzfs_device_abandon(device);
    cli_release_output();
}

static int show_card(const char *folder, uint32_t partition)
{
    struct card card;
    int error = card_read(&card, folder);
    if (error == -ENOENT)
        cli_error("%s: no such folder, or it has no " CARD_FILE
                  "; 'dzfs card FOLDER IMAGE...' writes one",
                  folder);
    else if (error)
        cli_error("%s: %s", card.path ? card.path : folder, textfile_strerror(error));
    else
        check_text(&card);

    unsigned unit = 0;
    for (size_t i = 0; i < card.count && !error; i++) {
        const struct card_disk *disk = &card.disks[i];
        check_name(&card, i);
        if (disk->path)
            printf("DISK%-2u  ", ++unit);
        else
            fputs("-       ", stdout);
        cli_put_text(stdout, disk->name);
        printf("%*s  ", strlen(disk->name) < 12 ? 12 - (int)strlen(disk->name) : 0, "");
        if (disk->path)
            describe_disk(disk, partition);
        else
            puts("(missing)");
    }
    card_free(&card);
    return error ? CLI_FAILED : CLI_DONE;
}

static const char *name_on_card(const char *operand)
{
    const char *slash = strrchr(operand, '/');
    return slash ? slash + 1 : operand;
}

/* Whether the list can hold the name at all. */
static bool check_listable(const char *name)
{
    bool listable = *name && *name != '#' && *name != ' ' && name[strlen(name) - 1] != ' ';
    for (const char *letter = name; *letter; letter++)
        listable = listable && !iscntrl((unsigned char)*letter);
    if (!listable)
        cli_error("'%s' cannot be listed in " CARD_FILE "; give the image an 8.3 name", name);
    return listable;
}

/* The old list's comments, then the names. Returns NULL, or why it failed. */
static const char *write_list(const struct cli_args *args, const struct card *old)
{
    char *text = NULL, path[PATH_MAX];
    size_t size = 0;
    if (snprintf(path, sizeof path, "%s/" CARD_FILE, args->operands[0]) >= (int)sizeof path)
        return strerror(ENAMETOOLONG);
    FILE *stream = open_memstream(&text, &size);
    if (!stream)
        return strerror(ENOMEM);
    fputs(old->comments ? old->comments : "", stream);
    for (size_t i = 1; i < args->operand_count; i++)
        fprintf(stream, "%s\r\n", name_on_card(args->operands[i]));
    const struct outfile file = {.path = old->path ? old->path : path,
                                 .existing = OUTFILE_FORCE,
                                 .untrusted_name = true,
                                 .is_card_list = true,
                                 .durable = true};
    const char *fault = fclose(stream) == 0 ? outfile_write(&file, text, size) : strerror(ENOMEM);
    free(text);
    return fault;
}

static bool write_card(const struct cli_args *args)
{
    const char *folder = args->operands[0];
    if (args->operand_count - 1 > CARD_MAX_DISKS) {
        cli_error("%s: a card can list at most %d images, not %zu", folder, CARD_MAX_DISKS,
                  args->operand_count - 1);
        return false;
    }
    for (size_t i = 1; i < args->operand_count; i++)
        if (!check_listable(name_on_card(args->operands[i])))
            return false;
    struct card old;
    (void)card_read(&old, folder); /* a list that is missing or unreadable is simply written anew */
    const char *fault = write_list(args, &old);
    if (fault)
        cli_error("%s: cannot write " CARD_FILE ": %s", folder, fault);
    card_free(&old);
    return !fault;
}

static int run(const struct cli_args *args)
{
    unsigned flags = 0;
    uint32_t partition;
    if (!image_options(args, &flags, &partition))
        return CLI_USAGE;
    if (args->operand_count > 1 && !write_card(args))
        return CLI_FAILED;
    return show_card(args->operands[0], partition);
}

static const struct cli_option options[] = {PARTITION_OPTION, {0}};

const struct cli_command card_command = {
    .name = "card",
    .operands = "FOLDER [IMAGE...]",
    .summary = "list or write an SD card's _disks.cfg",
    .options = options,
    .min_operands = 1,
    .max_operands = CLI_ANY,
    .run = run,
};
