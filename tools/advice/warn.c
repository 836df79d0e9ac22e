#include "tools/advice/warn.h"

#include "dzfs/check/check.h"
#include "tools/cli/output.h"

void advice_begin(struct advice_session *session, const char *path, dzfs_volume *volume)
{
    *session = (struct advice_session){.path = path, .volume = volume};
}

void advice_note(struct advice_session *session, const char *name)
{
    struct dzfs_stat file;
    if (dzfs_lookup(session->volume, name, &file) == 0)
        session->changed[file.slot] = true;
}

void advice_end(struct advice_session *session)
{
    struct dzfs_stat file;
    struct dzfs_problem problem;
    for (uint32_t cursor = 0; dzfs_next(session->volume, &cursor, &file);)
        if (session->changed[file.slot] && dzfs_diagnose_load(file.meta.load, file.size, &problem))
            cli_warning("%s: %s: %s", session->path, file.name, problem.message);
}
