#include "tools/formats/script.h"

#include "dzfs/layout/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum {
    MEMORY_SIZE = 0x10000,
    YEAR_SECONDS = 365 * 24 * 60 * 60
};

static const char blanks[] = " \t";

/* Cuts the next word off `*rest`. Gives "" at the end. */
static char *next_word(char **rest)
{
    char *word = *rest, *end = word + strcspn(word, blanks);
    *rest = end + strspn(end, blanks);
    *end = '\0';
    return word;
}

bool parse_seconds(const char *text, double *seconds)
{
    char *end;
    *seconds = strtod(text, &end);
    return end != text && !*end && text[strspn(text, "0123456789.")] == '\0' &&
           *seconds <= YEAR_SECONDS;
}

/* Each parser gets the rest of its line, in step->data, and may rewrite it in place. */

static char *unquote(char *text)
{
    size_t length = strlen(text);
    if (length < 2 || text[0] != '"' || text[length - 1] != '"')
        return text;
    text[length - 1] = '\0';
    return text + 1;
}

static const char *parse_text(struct step *step, char *rest)
{
    static const char names[] = "rntbe\\\"", meanings[] = "\r\n\t\b\033\\\"";
    char *out = step->data;
    for (const char *in = unquote(rest); *in; in++) {
        if (*in != '\\') {
            *out++ = *in;
        } else if (in[1] == 'x' && isxdigit((unsigned char)in[2]) &&
                   isxdigit((unsigned char)in[3])) {
            *out++ = (char)strtoul((char[]){in[2], in[3], '\0'}, NULL, 16);
            in += 3;
        } else if (in[1] && strchr(names, in[1])) {
            *out++ = meanings[strchr(names, *++in) - names];
        } else {
            return "unknown escape; there are \\r \\n \\t \\b \\e \\xNN \\\" and \\\\";
        }
    }
    *out = '\0';
    step->length = (size_t)(out - step->data);
    return step->length || step->kind == STEP_TYPE ? NULL : "expected some text";
}

static const char *parse_path(struct step *step, char *rest)
{
    rest = unquote(rest);
    step->length = strlen(rest);
    memmove(step->data, rest, step->length + 1);
    return step->length || step->kind == STEP_DUMP ? NULL : "expected a file name";
}

static const char *parse_address(struct step *step, char **rest)
{
    return dzfs_parse_address(next_word(rest), &step->address)
               ? NULL
               : "expected a hex address, such as 4420";
}

static const char *parse_load(struct step *step, char *rest)
{
    const char *fault = parse_address(step, &rest);
    return fault ? fault : parse_path(step, rest);
}

static const char *parse_bytes(struct step *step, char *rest)
{
    const char *fault = parse_address(step, &rest);
    if (fault)
        return fault;
    do {
        uint16_t value;
        if (!dzfs_parse_address(next_word(&rest), &value) || value > UINT8_MAX)
            return "expected hex bytes, such as 3E 41 C9";
        step->data[step->length++] = (char)value;
    } while (*rest);
    return step->address + step->length <= MEMORY_SIZE ? NULL : "the bytes run past FFFF";
}

static const char *parse_dump(struct step *step, char *rest)
{
    const char *fault = parse_address(step, &rest);
    if (fault)
        return fault;
    char *end;
    const char *word = next_word(&rest);
    unsigned long count = strtoul(word, &end, 10);
    if (!isdigit((unsigned char)*word) || *end || count == 0)
        return "expected a decimal count of bytes";
    if (count > (unsigned long)MEMORY_SIZE - step->address)
        return "the bytes run past FFFF";
    step->number = (uint32_t)count;
    return parse_path(step, rest);
}

static const char *parse_time(struct step *step, char *rest)
{
    step->seconds = -1;
    return (!*rest && step->kind == STEP_WAIT) || parse_seconds(rest, &step->seconds)
               ? NULL
               : "expected a number of seconds";
}

static const char *parse_joystick(struct step *step, char *rest)
{
    static const char *const switches[] = {"up", "down", "left", "right", "fire"};
    const char *word = next_word(&rest);
    if (strcmp(word, "1") != 0 && strcmp(word, "2") != 0)
        return "expected joystick 1 or 2";
    step->number = word[0] == '2';
    while (*rest) {
        word = next_word(&rest);
        unsigned bit = 0;
        while (strcmp(word, switches[bit]) != 0)
            if (++bit == sizeof switches / sizeof *switches)
                return "expected any of up, down, left, right and fire";
        step->switches |= (uint8_t)(1U << bit);
    }
    return NULL;
}

static const char *parse_nothing(struct step *step, char *rest)
{
    (void)step;
    return *rest ? "expected nothing after the command" : NULL;
}

static const char *parse_step(struct step *step)
{
    static const struct {
        const char *name;
        const char *(*parse)(struct step *step, char *rest);
    } commands[] = {
        [STEP_TYPE] = {"type", parse_text},
        [STEP_KEYS] = {"keys", parse_text},
        [STEP_PRESS] = {"press", parse_text},
        [STEP_EXPECT] = {"expect", parse_text},
        [STEP_WAIT] = {"wait", parse_time},
        [STEP_LIMIT] = {"limit", parse_time},
        [STEP_LOAD] = {"load", parse_load},
        [STEP_POKE] = {"poke", parse_bytes},
        [STEP_CHECK] = {"check", parse_bytes},
        [STEP_DUMP] = {"dump", parse_dump},
        [STEP_SCREENSHOT] = {"screenshot", parse_path},
        [STEP_JOYSTICK] = {"joystick", parse_joystick},
        [STEP_RESET] = {"reset", parse_nothing},
    };
    char *rest = step->data;
    const char *name = next_word(&rest);
    for (size_t kind = 0; kind < sizeof commands / sizeof *commands; kind++) {
        if (strcmp(name, commands[kind].name) == 0) {
            step->kind = (enum step_kind)kind;
            return commands[kind].parse(step, rest);
        }
    }
    return "unknown command; there are type, keys, press, expect, wait, limit, load, poke, check, "
           "dump, screenshot, joystick and reset";
}

const char *script_parse(struct script *script)
{
    size_t room = 0;
    for (const char *line; (line = textfile_item(&script->text));) {
        if (script->count == room) {
            room = 2 * room + 16;
            struct step *steps = realloc(script->steps, room * sizeof *steps);
            if (!steps)
                return "out of memory";
            script->steps = steps;
        }
        struct step *step = &script->steps[script->count++];
        *step = (struct step){.line = script->text.line, .source = line, .data = strdup(line)};
        const char *fault = step->data ? parse_step(step) : "out of memory";
        if (fault)
            return fault;
        if (step->kind == STEP_EXPECT && strlen(step->data) != step->length)
            return "the output is matched as plain text, which holds no NUL";
    }
    return NULL;
}

void script_free(struct script *script)
{
    for (size_t i = 0; i < script->count; i++)
        free(script->steps[i].data);
    free(script->steps);
    textfile_free(&script->text);
    *script = (struct script){0};
}
