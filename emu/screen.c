#include "emu/screen.h"

#include "emu/board.h"

bool screen_next_frame(const struct machine *machine, struct tms9918_picture *picture)
{
    struct machine *copy = machine_clone(machine);
    if (!copy)
        return false;
    machine_isolate(copy);
    machine_run(copy, copy->due[BOARD_EVENT_FRAME]);
    copy->host.picture = picture;
    machine_run(copy, copy->due[BOARD_EVENT_FRAME]);
    machine_destroy(copy);
    return true;
}
