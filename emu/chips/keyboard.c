#include "emu/chips/keyboard.h"

#include <string.h>

enum {
    ESC = 0x1B,
    KEY_ESCAPE = 0x80,
    KEY_POUND = 0xA3,
    KEY_DEGREE = 0xB0,
    RELEASED = 0xF0
};
enum {
    SET_NORMAL_RELEASE = 0xD0,
    SET_CONTROL_RELEASE = 0xE0
};

/* What follows ESC [ or ESC O. */
static const struct {
    const char *ending;
    uint8_t code;
} sequences[] = {
    {"A", 0xA6},   {"B", 0xA7},   {"C", 0xA5},   {"D", 0xA4},   /* up, down, right, left */
    {"H", 0x9C},   {"1~", 0x9C},  {"F", 0x9D},   {"4~", 0x9D},  /* Home, End */
    {"2~", 0x9B},  {"3~", 0x7F},  {"5~", 0x9E},  {"6~", 0x9F},  /* Insert, Delete, the page keys */
    {"P", 0x81},   {"Q", 0x82},   {"R", 0x83},   {"S", 0x84},   /* F1-F4 */
    {"11~", 0x81}, {"12~", 0x82}, {"13~", 0x83}, {"14~", 0x84}, /* F1-F4 */
    {"15~", 0x85}, {"17~", 0x86}, {"18~", 0x87}, {"19~", 0x88}, /* F5-F8 */
    {"20~", 0x89}, {"21~", 0x8A}, {"23~", 0x8B}, {"24~", 0x8C}, /* F9-F12 */
};

void keyboard_reset(struct keyboard *keyboard)
{
    *keyboard = (struct keyboard){.release_control = true};
}

static void push(struct keyboard *keyboard, uint8_t code)
{
    if (keyboard->count < KEYBOARD_QUEUE)
        keyboard->queue[keyboard->count++] = code;
}

static void press(struct keyboard *keyboard, uint8_t code)
{
    bool control = code >= KEY_ESCAPE && code != KEY_POUND && code != KEY_DEGREE;

    push(keyboard, code);
    if (control ? keyboard->release_control : keyboard->release_normal) {
        push(keyboard, RELEASED);
        push(keyboard, code);
    }
}

static void forget_sequence(struct keyboard *keyboard)
{
    memset(keyboard->sequence, 0, sizeof keyboard->sequence);
}

/* A sequence that names no key of this keyboard is dropped. */
static void finish_sequence(struct keyboard *keyboard)
{
    for (size_t i = 0; i < sizeof sequences / sizeof *sequences; i++)
        if (strcmp(&keyboard->sequence[2], sequences[i].ending) == 0)
            press(keyboard, sequences[i].code);
    forget_sequence(keyboard);
}

void keyboard_type(struct keyboard *keyboard, uint8_t byte)
{
    size_t length = strlen(keyboard->sequence);

    keyboard->sequence_stale = false;
    if (length == 1 && byte != '[' && byte != 'O') {
        press(keyboard, KEY_ESCAPE);
        forget_sequence(keyboard);
        length = 0;
    }
    if (length == 0 && byte != ESC) {
        press(keyboard, byte == '\r' ? '\n' : byte);
        return;
    }
    if (length + 1 < KEYBOARD_SEQUENCE)
        keyboard->sequence[length] = (char)byte;
    if (length >= 2 && byte >= '@')
        finish_sequence(keyboard);
}

void keyboard_tick(struct keyboard *keyboard)
{
    if (keyboard->sequence_stale) {
        if (strlen(keyboard->sequence) == 1)
            press(keyboard, KEY_ESCAPE);
        forget_sequence(keyboard);
    }
    keyboard->sequence_stale = true;
}

bool keyboard_ready(const struct keyboard *keyboard)
{
    return keyboard->count > 0;
}

uint8_t keyboard_read(struct keyboard *keyboard)
{
    if (keyboard->count == 0)
        return 0;
    uint8_t code = keyboard->queue[0];
    memmove(keyboard->queue, &keyboard->queue[1], --keyboard->count);
    return code;
}

void keyboard_command(struct keyboard *keyboard, uint8_t value)
{
    if ((value & 0xFE) == SET_NORMAL_RELEASE)
        keyboard->release_normal = value & 1;
    else if ((value & 0xFE) == SET_CONTROL_RELEASE)
        keyboard->release_control = value & 1;
}
