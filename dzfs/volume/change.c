#include "dzfs/volume/change.h"

#include "dzfs/volume/barrier.h"
#include "dzfs/volume/load.h"
#include "dzfs/volume/steps.h"
#include "dzfs/volume/stray.h"
#include "dzfs/volume/undo.h"

#include <errno.h>

int dzfs_check_writable(const dzfs_volume *volume)
{
    if (!(volume->flags & DZFS_OPEN_WRITE))
        return DZFS_E_READ_ONLY;
    return volume->failure;
}

int dzfs_change_begin(dzfs_volume *volume)
{
    int error = volume->interrupted ? dzfs_recover(volume) : 0;
    dzfs_undo_clear(volume);
    return error;
}

static int sync_all(dzfs_volume *volume)
{
    int error = dzfs_barrier(volume);
    return !error && volume->image->deferred ? dzfs_device_sync(volume->image) : error;
}

/* Take a finished change as far towards the medium as the open flags ask. */
static int commit(dzfs_volume *volume)
{
    if (volume->flags & DZFS_OPEN_BATCH)
        return 0;
    return volume->flags & DZFS_OPEN_LAZY ? dzfs_write_table(volume) : sync_all(volume);
}

/* After an error the table in memory may be ahead of the device, so it is read again. */
static int reload_on_error(dzfs_volume *volume, int error)
{
    if (error)
        (void)dzfs_volume_load(volume);
    return error;
}

int dzfs_undo(dzfs_volume *volume)
{
    int error = dzfs_check_writable(volume);
    if (error || !dzfs_undo_possible(volume))
        return error ? error : -EINVAL;
    volume->undoing = true;
    if (!(error = dzfs_undo_restore(volume)))
        error = commit(volume);
    volume->undoing = false;
    dzfs_undo_clear(volume);
    return reload_on_error(volume, error);
}

int dzfs_change_end(dzfs_volume *volume, int error)
{
    if (!error && !(error = dzfs_stray_clear_false_signs(volume)))
        error = commit(volume);
    if (reload_on_error(volume, error))
        (void)dzfs_undo(volume);
    return error;
}

int dzfs_sync(dzfs_volume *volume)
{
    if (!(volume->flags & DZFS_OPEN_WRITE) || volume->failure)
        return volume->failure;
    return reload_on_error(volume, sync_all(volume));
}

int dzfs_reload(dzfs_volume *volume)
{
    dzfs_undo_clear(volume);
    return dzfs_volume_load(volume);
}

void dzfs_discard(dzfs_volume *volume)
{
    (void)dzfs_reload(volume);
}
