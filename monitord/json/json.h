/* JSON text to datums and back. */
#pragma once

#include "base/error.h"
#include "event/datum.h"

/* Room for the deepest datum, of which each level may be a #map: three levels of JSON. */
enum { JSON_MAX_DEPTH = 3 * DATUM_MAX_DEPTH + 16 };

/* Reads one JSON text as a value: json_parse_plain, then json_read_tags. The datum lives in the
 * arena and borrows nothing from the text. The error names no file or line. */
bool json_parse(const char *text, size_t length, struct arena *arena, struct datum *value,
                struct error *error);

/* Reads the syntax alone, for a document of which only parts are values. Tags stay objects, and a
 * number that is no 64-bit integer (1.0 and 1e3 are) stays a numeral. Only the functions of this
 * header know numerals: pass a part through json_read_tags before it goes anywhere else. */
bool json_parse_plain(const char *text, size_t length, struct arena *arena, struct datum *document,
                      struct error *error);

/* A numeral has its spelling in `string`. */
static inline bool json_is_numeral(const struct datum *datum) {
    return datum->kind == DATUM_ANY && datum->count;
}

/* Turns part of a plain document into a value, in place: reads #set, #tup, #map, #at, #bigint and
 * #any, and refuses numerals, malformed tags, repeated keys and text that is not UTF-8. */
bool json_read_tags(struct datum *part, struct arena *arena, struct error *error);

/* Whether a key makes its object a tagged value. */
bool json_is_tag(const struct datum *key);

/* "a string", "an array" and so on, for messages. */
const char *json_kind_name(const struct datum *datum);

/* Appends the datum on one line, with tags; json_parse reads it back. The text is valid UTF-8
 * whatever the strings hold (a stray byte becomes U+FFFD), and has no control character. */
void json_write(struct text *out, const struct datum *datum);
void json_write_string(struct text *out, const char *bytes, size_t length);
