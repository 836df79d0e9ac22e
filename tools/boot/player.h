/*
 * Drives an emulation with no one at the keyboard, for -c lines, scripts and pipes. Each function
 * that returns false means that the run must end, and leaves the exit code in `status`.
 */
#ifndef TOOLS_BOOT_PLAYER_H
#define TOOLS_BOOT_PLAYER_H

#include "tools/boot/emulation.h"
#include "tools/formats/script.h"

/* Start with all but `emulation` zeroed. */
struct player {
    struct emulation *emulation;
    int status;
    double limit;            /* seconds of machine time that one wait may take; 0 for any */
    bool settled;            /* the guest has had its chance to act on the last input */
    const char *script_path; /* with `step`, for messages */
    const struct step *step;
};

/* Types each key when it is wanted. The second adds Enter. */
bool player_type(struct player *player, const char *keys, size_t count);
bool player_type_line(struct player *player, const char *keys, size_t count);

/* Types each line of `text` and Enter. LF, CR and CRLF end a line; the last needs no ending. */
bool player_type_lines(struct player *player, const char *text);

/* Presses each key as soon as the line can carry it, whether or not it is wanted. */
bool player_press(struct player *player, const char *keys, size_t count);

/* The two halves of typing a key: run until one is wanted, then press it or fail for that state. */
enum guest_state player_offer(struct player *player);
bool player_deliver(struct player *player, enum guest_state state, uint8_t key);

/* Lets the guest act on the last input, until it wants a key, halts or is stopped. */
bool player_finish(struct player *player);

/* The same, at the end of the input. It says so if the guest may have had more to do. */
bool player_conclude(struct player *player);

/* When a wait that starts now reaches the limit. */
uint64_t player_deadline(const struct player *player);

/*
 * Ends the run because the guest is in `state`, which it reports after `lead`. GUEST_BUSY means
 * that time ran out, unless something else has ended the run. Always false.
 */
bool player_give_up(struct player *player, enum guest_state state, const char *lead);

/* Says that keys never reached the guest, and how to make them. */
void player_explain_keys_left(const struct player *player);

/* Shows the guest's last few lines, after an error. */
void player_show_output(const struct player *player);

#endif
