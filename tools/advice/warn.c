#include "tools/advice/warn.h"

#include "dzfs/check/check.h"
#include "tools/advice/advice.h"
#include "tools/cli/output.h"

#include <string.h>

static bool is_behind_hole(const struct dzfs_stat *file)
{
    return !file->deleted && file->unreachable && file->slot < DZFS_VISIBLE_SLOTS;
}

void advice_begin(struct advice_session *session, const char *path, dzfs_volume *volume)
{
    *session = (struct advice_session){.path = path, .volume = volume};
    struct dzfs_stat file;
    for (uint32_t cursor = 0; dzfs_next(volume, &cursor, &file);)
        session->was_hidden[file.slot] = is_behind_hole(&file);
}

void advice_note(struct advice_session *session, const char *name)
{
    struct dzfs_stat file;
    if (dzfs_lookup(session->volume, name, &file) == 0)
        session->changed[file.slot] = true;
}

/* Names the files that lay behind a hole, and now do or do not. False if there are none. */
static bool warn_of_hidden(const struct advice_session *session, bool still_hidden,
                           const char *what)
{
    char names[DZFS_VISIBLE_SLOTS * (DZFS_TEXT_SIZE + 2)], *end = names;
    struct dzfs_stat file;
    for (uint32_t cursor = 0; dzfs_next(session->volume, &cursor, &file);)
        if (session->was_hidden[file.slot] && !file.deleted &&
            is_behind_hole(&file) == still_hidden)
            end = stpcpy(stpcpy(end, end == names ? "" : ", "), file.name);
    if (end != names)
        cli_warning("%s: %s: %s", session->path, what, names);
    return end != names;
}

/* A change reports what keeps its own files from working. The rest is left to fsck. */
static bool matters(const struct dzfs_problem *problem)
{
    return problem->unusable || strcmp(problem->code, "load-zero") == 0;
}

void advice_end(struct advice_session *session)
{
    if (warn_of_hidden(session, false,
                       "this change filled a hole in the table, so dzOS now finds the files that "
                       "lay behind it"))
        warn_of_hidden(session, true,
                       "until 'dzfs fsck -y' fills the next hole, dzOS still cannot reach");

    struct dzfs_report report = {0};
    int error = 0;
    for (uint32_t slot = 0; slot <= DZFS_MAX_FILES && !error; slot++)
        if (session->changed[slot])
            error = dzfs_check_slot(session->volume, slot, &report);
    if (error || (error = advice_check(session->volume, session->changed, &report)))
        cli_warning("%s: cannot check the files: %s", session->path, dzfs_strerror(error));
    for (size_t i = 0; i < report.count; i++) {
        const struct dzfs_problem *problem = &report.problems[i];
        if (matters(problem))
            cli_warning("%s: %s: %s [%s]", session->path, problem->name, problem->message,
                        problem->code);
    }
    dzfs_report_free(&report);
}
