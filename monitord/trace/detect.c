#include "trace/detect.h"

#include "trace/fields.h"
#include "json/json.h"
#include "json/utf8.h"

#include <ctype.h>

enum { JEPSEN_LOG_SAMPLE = 1 << 20 };

static bool text_at(struct scanner *scanner, size_t offset, const char *text) {
    for (; *text; text++, offset++)
        if (scanner_peek(scanner, offset) != *text)
            return false;
    return true;
}

static int peek_after(struct scanner *scanner, size_t offset) {
    return scanner_peek(scanner, scanner_skip_blank(scanner, offset + 1));
}

/* A comment, or a map whose first key is a keyword, perhaps in a list or after a tag. */
static bool looks_like_edn(struct scanner *scanner) {
    size_t offset = 0;
    int byte = scanner_peek(scanner, 0);
    if (byte == '[' || byte == '(')
        byte = scanner_peek(scanner, offset = scanner_skip_blank(scanner, 1));
    if (byte == '#' && isalpha(scanner_peek(scanner, offset + 1))) {
        while (isgraph(byte = scanner_peek(scanner, offset)) && byte != '{')
            offset++;
        byte = scanner_peek(scanner, offset = scanner_skip_blank(scanner, offset));
    }
    return byte == ';' || (byte == '{' && peek_after(scanner, offset) == ':');
}

static bool looks_like_jepsen_log(struct scanner *scanner) {
    for (size_t offset = 0; offset < JEPSEN_LOG_SAMPLE; offset++) {
        int byte = scanner_peek(scanner, offset);
        if (byte == SCANNER_END)
            break;
        if (isdigit(byte) && isblank(scanner_peek(scanner, offset + 1)) &&
            text_at(scanner, scanner_skip_blank(scanner, offset + 1), ":invoke"))
            return true;
    }
    return false;
}

/* A member of an object that has not been consumed. */
struct member {
    size_t key, value; /* offsets */
};

/* `offset` is that of the brace or the comma before the member. */
static bool find_member(struct scanner *scanner, size_t offset, struct member *member) {
    bool complete;
    member->key = scanner_skip_blank(scanner, offset + 1);
    if (scanner_peek(scanner, member->key) != '"')
        return false;
    offset = scanner_skip_value(scanner, member->key, SIZE_MAX, 0, &complete);
    offset = scanner_skip_blank(scanner, offset);
    if (!complete || scanner_peek(scanner, offset) != ':')
        return false;
    member->value = scanner_skip_blank(scanner, offset + 1);
    return true;
}

static bool is_member(struct scanner *scanner, struct member member, const char *key, int opener) {
    return text_at(scanner, member.key, key) && scanner_peek(scanner, member.value) == opener;
}

/* Looks through the object at `offset` for ITF's states or TLC's steps, and enters that list.
 * An object with one of an event's own fields is no such document. */
static const struct format *enter_document(struct records *records, size_t offset, size_t depth,
                                           struct datum *constants, struct arena *arena) {
    struct scanner *scanner = &records->scanner;
    struct member member;
    struct error ignored;
    bool complete;
    while (find_member(scanner, offset, &member) && !text_at(scanner, member.key, "\"node\"") &&
           !is_member(scanner, member, "\"action\"", '"') &&
           !is_member(scanner, member, "\"type\"", '"')) {
        if (depth == 1 && is_member(scanner, member, "\"counterexample\"", '{'))
            return enter_document(records, member.value, 2, constants, arena);
        int first = peek_after(scanner, member.value);
        bool itf = is_member(scanner, member, "\"states\"", '[') && (first == '{' || first == ']');
        bool tlc = is_member(scanner, member, "\"action\"", '[') && (first == '[' || first == ']');
        if (itf || tlc) {
            scanner_consume(scanner, member.value + 1);
            records->framing = FRAME_LIST;
            records->depth = depth;
            return itf ? &itf_format : &tlc_format;
        }
        offset = scanner_skip_value(scanner, member.value, SIZE_MAX, 0, &complete);
        if (is_member(scanner, member, "\"params\"", '['))
            json_parse_plain(scanner_bytes(scanner) + member.value, offset - member.value, arena,
                             constants, &ignored);
        offset = scanner_skip_blank(scanner, offset);
        if (!complete || scanner_peek(scanner, offset) != ',')
            break;
    }
    return NULL;
}

/* Whether the first object goes on over several lines. One that is merely broken does not. */
static bool is_pretty_printed(struct scanner *scanner) {
    bool complete;
    size_t line_end = scanner_skip_line(scanner, 0);
    scanner_skip_value(scanner, 0, line_end, 0, &complete);
    return !complete && scanner_peek(scanner, scanner_skip_blank(scanner, line_end)) == '"';
}

static void lay_out_edn(struct records *records) {
    struct scanner *scanner = &records->scanner;
    scanner->edn = true;
    scanner_consume(scanner, scanner_skip_blank(scanner, 0));
    int first = scanner_peek(scanner, 0);
    records->framing = first == '[' || first == '(' ? FRAME_LIST : FRAME_VALUES;
    if (records->framing == FRAME_LIST)
        scanner_consume(scanner, 1);
}

static bool lay_out_text(struct records *records, const struct format **format,
                         struct error *error) {
    enum { SHOWN = 24 };
    struct scanner *scanner = &records->scanner;
    if (*format != &jepsen_format && (*format || !looks_like_jepsen_log(scanner))) {
        size_t length = strcspn(scanner_bytes(scanner), "\r\n");
        return error_fail(error,
                          "a trace in JSON or EDN cannot begin with `%.*s`; if this is a log with "
                          "text before its JSON, add LOG statements to the .mon",
                          utf8_fit(scanner_bytes(scanner), length < SHOWN ? (int)length : SHOWN),
                          scanner_bytes(scanner));
    }
    records->framing = FRAME_JEPSEN_LINES;
    *format = &jepsen_format;
    return true;
}

bool detect_layout(struct records *records, struct conversion *conversion, struct arena *arena,
                   const struct format **format, struct error *error) {
    struct scanner *scanner = &records->scanner;
    scanner_consume(scanner, scanner_skip_blank(scanner, 0));
    records->line = scanner->line;
    int first = scanner_peek(scanner, 0), second = first == '[' ? peek_after(scanner, 0) : 0;
    bool is_log = *format ? *format == &log_format : mapping_describes_log(conversion->mapping);
    bool may_be_document = !*format || *format == &itf_format || *format == &tlc_format;
    const struct format *document = NULL;

    if (looks_like_edn(scanner) && *format != &log_format) {
        lay_out_edn(records);
    } else if (second == '{' || second == ']' || second == SCANNER_END) {
        scanner_consume(scanner, 1);
        records->framing = FRAME_LIST;
    } else if (first == '{' && may_be_document &&
               (document = enter_document(records, 0, 1, &conversion->constants, arena))) {
        *format = document;
    } else if (first == '{' && is_pretty_printed(scanner)) {
        records->framing = FRAME_VALUES;
    } else if (is_log || first == '{' || first == SCANNER_END) {
        records->framing = is_log ? FRAME_LOG : FRAME_LINES;
    } else {
        return lay_out_text(records, format, error);
    }
    return true;
}

/* A .mon with LOG statements also serves traces in our own format, such as exported ones. */
static bool is_own_despite_mapping(struct conversion *conversion, const struct datum *first) {
    struct subject subject = {first, &conversion->prefix, &conversion->arena};
    struct error ignored;
    bool counts;
    return first->kind == DATUM_OBJECT && fields_known(first) == first->count &&
           conversion->prefix.count == 0 &&
           mapping_selects(conversion->mapping, &subject, &counts, &ignored) && !counts;
}

const struct format *detect_format(struct records *records, struct conversion *conversion,
                                   const struct datum *first) {
    bool is_jepsen = is_jepsen_record(first) && datum_get(first, "f");
    if (!is_jepsen && !is_settings_record(first) && mapping_describes_log(conversion->mapping) &&
        !is_own_despite_mapping(conversion, first))
        return &log_format;
    if (records->framing == FRAME_LOG)
        records->framing = FRAME_LINES;
    if (is_jepsen)
        return &jepsen_format;
    if (is_update_record(first))
        return &updates_format;
    bool bare_states = records->framing == FRAME_LIST && first->count && !fields_known(first);
    return bare_states ? &tlc_format : &events_format;
}
