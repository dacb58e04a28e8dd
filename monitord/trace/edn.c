#include "trace/edn.h"

#include "json/json.h"
#include "json/numeral.h"
#include "json/utf8.h"

#include <ctype.h>
#include <string.h>

struct parser {
    const char *at, *end;
    struct arena *arena;
    struct error *error;
    int depth;
};

static bool parse_element(struct parser *parser, struct datum *element);

static bool at_one_of(const struct parser *parser, const char *characters) {
    return parser->at < parser->end && *parser->at && strchr(characters, *parser->at);
}

static bool take(struct parser *parser, const char *mark) {
    size_t length = strlen(mark);
    if ((size_t)(parser->end - parser->at) < length || memcmp(parser->at, mark, length) != 0)
        return false;
    parser->at += length;
    return true;
}

/* White space, comments, and the elements that #_ discards. */
static bool skip_blank(struct parser *parser) {
    struct datum discarded;
    for (;;) {
        if (at_one_of(parser, " ,\t\r\n")) {
            parser->at++;
        } else if (take(parser, ";")) {
            while (parser->at < parser->end && *parser->at != '\n')
                parser->at++;
        } else if (!take(parser, "#_")) {
            return true;
        } else if (!parse_element(parser, &discarded)) {
            return false;
        }
    }
}

static struct datum copy_string(struct arena *arena, const char *bytes, size_t length) {
    return (struct datum){
        .kind = DATUM_STRING, .count = length, .string = arena_strndup(arena, bytes, length)};
}

/* The first character belongs to the word, whatever it is. */
static struct datum take_word(struct parser *parser) {
    const char *start = parser->at;
    parser->at += parser->at < parser->end;
    while (parser->at < parser->end && !at_one_of(parser, " ,\t\r\n()[]{}\";"))
        parser->at++;
    return copy_string(parser->arena, start, parser->at - start);
}

static bool take_code_unit(struct parser *parser, uint32_t *unit) {
    char digits[5] = {0};
    for (int i = 0; i < 4; i++) {
        if (!at_one_of(parser, "0123456789abcdefABCDEF"))
            return error_fail(parser->error, "\\u needs four hexadecimal digits");
        digits[i] = *parser->at++;
    }
    *unit = strtoul(digits, NULL, 16);
    return true;
}

/* After the backslash. */
static bool parse_escape(struct parser *parser, struct text *string) {
    static const char letters[] = "tnrbf\"\\", meanings[] = "\t\n\r\b\f\"\\";
    uint32_t unit, low;
    if (at_one_of(parser, letters)) {
        text_add_char(string, meanings[strchr(letters, *parser->at++) - letters]);
        return true;
    }
    if (!take(parser, "u"))
        return error_fail(parser->error, "a string has an unknown escape");
    if (!take_code_unit(parser, &unit))
        return false;
    if (unicode_is_high_half(unit) && take(parser, "\\u")) {
        if (!take_code_unit(parser, &low))
            return false;
        unit = unicode_is_low_half(low) ? unicode_join_halves(unit, low) : unit;
    }
    utf8_append(string, unit);
    return true;
}

/* After the opening quote. */
static bool parse_string(struct parser *parser, struct datum *element) {
    struct text string = {0};
    bool fine = true;
    while (fine && !take(parser, "\"")) {
        const char *start = parser->at;
        while (parser->at < parser->end && *parser->at != '"' && *parser->at != '\\')
            parser->at++;
        text_append(&string, start, parser->at - start);
        if (parser->at == parser->end)
            fine = error_fail(parser->error, "a string is never closed");
        else if (take(parser, "\\"))
            fine = parse_escape(parser, &string);
    }
    *element = copy_string(parser->arena, text_string(&string), string.length);
    text_free(&string);
    return fine;
}

static bool parse_items(struct parser *parser, const char *closer, enum datum_kind kind,
                        struct datum *list) {
    *list = datum_empty(kind);
    while (skip_blank(parser)) {
        struct datum item;
        if (take(parser, closer))
            return true;
        if (!parse_element(parser, &item))
            return false;
        datum_push(parser->arena, list, item);
    }
    return false;
}

static bool parse_map(struct parser *parser, struct datum *map) {
    if (!parse_items(parser, "}", DATUM_ARRAY, map))
        return false;
    if (map->count % 2)
        return error_fail(parser->error, "a map has a key without a value");
    map->kind = DATUM_OBJECT;
    map->count /= 2;
    for (size_t i = 0; i < map->count; i++)
        if (map->items[2 * i].kind != DATUM_STRING)
            map->kind = DATUM_MAP;
    return true;
}

static struct datum read_word(struct arena *arena, struct datum word) {
    const char *text = word.string;
    if (isdigit((unsigned char)text[text[0] == '-' || text[0] == '+'])) {
        char suffix = text[word.count - 1];
        return numeral_datum(arena, text, word.count - (suffix == 'N' || suffix == 'M'));
    }
    if (strncmp(text, "##", 2) == 0) /* infinity, or not a number */
        return numeral_datum(arena, text, word.count);
    if (strcmp(text, "nil") == 0)
        return datum_empty(DATUM_NULL);
    if (strcmp(text, "true") == 0 || strcmp(text, "false") == 0)
        return datum_bool(text[0] == 't');
    if (text[0] == ':') {
        word.string++;
        word.count--;
    }
    return word;
}

static bool parse_form(struct parser *parser, struct datum *element) {
    if (parser->at == parser->end)
        return error_fail(parser->error, "it ends too soon");
    if (at_one_of(parser, ")]}"))
        return error_fail(parser->error, "'%c' closes nothing", *parser->at);
    if (take(parser, "\""))
        return parse_string(parser, element);
    if (take(parser, "{"))
        return parse_map(parser, element);
    if (take(parser, "["))
        return parse_items(parser, "]", DATUM_ARRAY, element);
    if (take(parser, "("))
        return parse_items(parser, ")", DATUM_ARRAY, element);
    if (take(parser, "#{"))
        return parse_items(parser, "}", DATUM_SET, element);
    bool is_character = take(parser, "\\");
    *element = take_word(parser);
    if (is_character)
        return true;
    if (element->string[0] == '#' && element->string[1] != '#')
        return parse_element(parser, element);
    *element = read_word(parser->arena, *element);
    return true;
}

static bool parse_element(struct parser *parser, struct datum *element) {
    if (parser->depth == JSON_MAX_DEPTH)
        return error_fail(parser->error, "it is nested more than %d deep", JSON_MAX_DEPTH);
    parser->depth++;
    bool parsed = skip_blank(parser) && parse_form(parser, element);
    parser->depth--;
    return parsed;
}

bool edn_parse(const char **at, const char *end, struct arena *arena, struct datum *document,
               struct error *error) {
    struct parser parser = {*at, end, arena, error, 0};
    bool parsed = parse_element(&parser, document);
    *at = parser.at;
    if (!parsed)
        error_prefix(error, "not EDN: ");
    return parsed;
}
