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

/* Each parser takes its operands from `rest`, which lies in step->data, and may rewrite it. */
struct parser {
    struct step *step;
    char *rest;
    const struct symbols *symbols;
};

static char *unquote(char *text)
{
    size_t length = strlen(text);
    if (length < 2 || text[0] != '"' || text[length - 1] != '"')
        return text;
    text[length - 1] = '\0';
    return text + 1;
}

static const char *parse_text(struct parser *parser)
{
    struct step *step = parser->step;
    static const char names[] = "rntbe\\\"", meanings[] = "\r\n\t\b\033\\\"";
    char *out = step->data;
    for (const char *in = unquote(parser->rest); *in; in++) {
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
    parser->rest = out;
    step->length = (size_t)(out - step->data);
    if (step->kind == STEP_EXPECT && strlen(step->data) != step->length)
        return "the output is matched as plain text, which holds no NUL";
    return step->length || step->kind == STEP_TYPE ? NULL : "expected some text";
}

static const char *parse_path(struct parser *parser)
{
    struct step *step = parser->step;
    const char *path = unquote(parser->rest);
    step->length = strlen(path);
    memmove(step->data, path, step->length + 1);
    parser->rest = step->data + step->length;
    return step->length || step->kind == STEP_DUMP ? NULL : "expected a file name";
}

static bool parse_value(struct parser *parser, uint16_t *value)
{
    return symbols_evaluate(parser->symbols, next_word(&parser->rest), value);
}

static const char *parse_address(struct parser *parser)
{
    parser->step->has_address = true;
    return parse_value(parser, &parser->step->address)
               ? NULL
               : "expected a hex address, such as 4420, or a symbol that the ROM or --symbols "
                 "defines";
}

static const char *parse_optional_address(struct parser *parser)
{
    return *parser->rest ? parse_address(parser) : NULL;
}

/* An Intel HEX file holds its own addresses, so a lone word is the file. */
static const char *parse_load(struct parser *parser)
{
    const char *rest = parser->rest;
    uint16_t address;
    bool lone = *rest == '"' || (!strpbrk(rest, blanks) && !dzfs_parse_address(rest, &address));
    const char *fault = lone ? NULL : parse_address(parser);
    return fault ? fault : parse_path(parser);
}

static const char *parse_bytes(struct parser *parser)
{
    struct step *step = parser->step;
    const char *fault = parse_address(parser);
    if (fault)
        return fault;
    do {
        uint16_t value;
        if (!parse_value(parser, &value) || value > UINT8_MAX)
            return "expected hex bytes, such as 3E 41 C9";
        step->data[step->length++] = (char)value;
    } while (*parser->rest);
    return step->address + step->length <= MEMORY_SIZE ? NULL : "the bytes run past FFFF";
}

static bool parse_count(struct parser *parser)
{
    char *end;
    const char *word = next_word(&parser->rest);
    unsigned long long count = strtoull(word, &end, 10);
    parser->step->number = count < UINT32_MAX ? (uint32_t)count : UINT32_MAX;
    return isdigit((unsigned char)*word) && !*end && count > 0;
}

static const char *parse_range(struct parser *parser)
{
    struct step *step = parser->step;
    const char *fault = parse_address(parser);
    if (fault)
        return fault;
    step->number = 1;
    if ((*parser->rest || step->kind == STEP_DUMP) && !parse_count(parser))
        return "expected a decimal count of bytes";
    return step->number > (uint32_t)MEMORY_SIZE - step->address ? "the bytes run past FFFF" : NULL;
}

static const char *parse_dump(struct parser *parser)
{
    const char *fault = parse_range(parser);
    return fault ? fault : parse_path(parser);
}

static const char *parse_steps(struct parser *parser)
{
    parser->step->number = 1;
    return !*parser->rest || parse_count(parser) ? NULL
                                                 : "expected a decimal count of instructions";
}

static const char *parse_register(struct parser *parser)
{
    struct step *step = parser->step;
    step->reg = z80_register_named(next_word(&parser->rest));
    if (!step->reg)
        return "expected a register: A F B C D E H L I R AF BC DE HL IX IY SP PC, a half such as "
               "IXH, or an alternate such as HL'";
    uint16_t value;
    if (!parse_value(parser, &value))
        return "expected a hex value, or a symbol that the ROM or --symbols defines";
    step->number = value;
    return value >> step->reg->bits == 0 ? NULL : "that register holds only a byte";
}

static const char *parse_time(struct parser *parser)
{
    struct step *step = parser->step;
    step->seconds = -1;
    if (!*parser->rest && step->kind == STEP_WAIT)
        return NULL;
    return parse_seconds(next_word(&parser->rest), &step->seconds) && !*parser->rest
               ? NULL
               : "expected a number of seconds";
}

static const char *parse_joystick(struct parser *parser)
{
    static const char *const switches[] = {"up", "down", "left", "right", "fire"};
    const char *word = next_word(&parser->rest);
    if (strcmp(word, "1") != 0 && strcmp(word, "2") != 0)
        return "expected joystick 1 or 2";
    parser->step->number = word[0] == '2';
    while (*parser->rest) {
        word = next_word(&parser->rest);
        unsigned bit = 0;
        while (strcmp(word, switches[bit]) != 0)
            if (++bit == sizeof switches / sizeof *switches)
                return "expected any of up, down, left, right and fire";
        parser->step->switches |= (uint8_t)(1U << bit);
    }
    return NULL;
}

static const char *parse_nothing(struct parser *parser)
{
    return *parser->rest ? "expected nothing after the command" : NULL;
}

static const struct command {
    struct step_syntax syntax;
    const char *(*parse)(struct parser *parser);
    char letter; /* that may stand for it */
} commands[STEP_KINDS] = {
    [STEP_TYPE] = {{"type", "[TEXT]", "type the text and Enter"}, parse_text, 0},
    [STEP_KEYS] = {{"keys", "TEXT", "the same, without Enter"}, parse_text, 0},
    [STEP_TYPEFILE] = {{"typefile", "FILE", "type a text file's lines"}, parse_path, 0},
    [STEP_PRESS] = {{"press", "TEXT", "press the keys now, wanted or not"}, parse_text, 0},
    [STEP_JOYSTICK] = {{"joystick", "1|2 [SWITCH...]", "hold up, down, left, right or fire"},
                       parse_joystick,
                       0},
    [STEP_EXPECT] = {{"expect", "TEXT", "run until the guest prints this"}, parse_text, 0},
    [STEP_WAIT] = {{"wait", "[SECONDS]", "run that long, or until a key is wanted"}, parse_time, 0},
    [STEP_LIMIT] = {{"limit", "SECONDS", "the machine time that a step may take"}, parse_time, 0},
    [STEP_PATIENCE] = {{"patience", "SECONDS",
                        "how long polling for keys takes to count as waiting"},
                       parse_time,
                       0},
    [STEP_LOAD] = {{"load", "[ADDRESS] FILE", "copy a binary or HEX file into memory"},
                   parse_load,
                   0},
    [STEP_POKE] = {{"poke", "ADDRESS BYTE...", "store bytes"}, parse_bytes, 0},
    [STEP_CHECK] = {{"check", "ADDRESS BYTE...", "fail unless memory holds these"}, parse_bytes, 0},
    [STEP_DUMP] = {{"dump", "ADDRESS COUNT [FILE]", "show memory, or save it"}, parse_dump, 0},
    [STEP_SCREENSHOT] = {{"screenshot", "PNG", "save the video screen"}, parse_path, 0},
    [STEP_RESET] = {{"reset", "", "press the reset button"}, parse_nothing, 0},
    [STEP_BREAK] = {{"break", "[ADDRESS]", "stop before that instruction; alone, list the stops"},
                    parse_optional_address,
                    'b'},
    [STEP_WATCH] = {{"watch", "ADDRESS [COUNT]", "stop after a write there"}, parse_range, 0},
    [STEP_DELETE] = {{"delete", "[ADDRESS]", "forget one of those, or all"},
                     parse_optional_address,
                     0},
    [STEP_STEP] = {{"step", "[COUNT]", "run one instruction, or that many"}, parse_steps, 's'},
    [STEP_STEPI] = {{"stepi", "[COUNT]", "the same, into interrupt handlers too"}, parse_steps, 0},
    [STEP_NEXT] = {{"next", "", "step, passing over a call"}, parse_nothing, 'n'},
    [STEP_BACK] = {{"back", "[COUNT]", "step backwards"}, parse_steps, 0},
    [STEP_CONTINUE] = {{"continue", "", "let the guest go on"}, parse_nothing, 'c'},
    [STEP_REGS] = {{"regs", "", "show the registers"}, parse_nothing, 'r'},
    [STEP_LIST] = {{"list", "[ADDRESS]", "disassemble"}, parse_optional_address, 'l'},
    [STEP_SETREG] = {{"setreg", "NAME VALUE", "set a register"}, parse_register, 0},
    [STEP_CHECKREG] = {{"checkreg", "NAME VALUE", "fail unless it holds this"}, parse_register, 0},
    [STEP_HELP] = {{"help", "", "show this list"}, parse_nothing, 'h'},
    [STEP_QUIT] = {{"quit", "", "end the run"}, parse_nothing, 'q'},
};

const struct step_syntax *step_syntax(enum step_kind kind)
{
    return &commands[kind].syntax;
}

static bool is_called(const struct command *command, const char *name)
{
    return strcmp(name, command->syntax.name) == 0 ||
           (name[0] && !name[1] && name[0] == command->letter);
}

const char *step_parse(struct step *step, const char *line, const struct symbols *symbols)
{
    *step = (struct step){.source = line, .data = strdup(line)};
    if (!step->data)
        return "out of memory";
    struct parser parser = {step, step->data, symbols};
    const char *name = next_word(&parser.rest);
    while (!is_called(&commands[step->kind], name))
        if (++step->kind == STEP_KINDS)
            return "unknown command; the command 'help' and dzfs-script(5) list them";
    const char *fault = commands[step->kind].parse(&parser);
    return fault ? fault : *parser.rest ? "there is more on the line than the command takes" : NULL;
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
        const char *fault = step_parse(step, line, script->symbols);
        step->line = script->text.line;
        if (fault)
            return fault;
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
