/* Values as TLA+ text. */
#include "value/print.h"
#include "value/lazy.h"

#include <inttypes.h>

enum { BRIEF_LIMIT = 160 };

struct printer {
    struct text *out;
    size_t stop; /* the length of `out` from which the rest is abridged */
    unsigned depth;
};

static void print(struct printer *printer, value v);

static bool is_full(const struct printer *printer) {
    return printer->out->length >= printer->stop || printer->depth > VALUE_MAX_DEPTH;
}

static void add(struct printer *printer, const char *string) {
    text_add(printer->out, string);
}

static void print_byte(struct text *out, unsigned char byte) {
    static const char plain[] = "\"\\\n\t\r\f", escaped[] = "\"\\ntrf";
    const char *special = byte ? strchr(plain, byte) : NULL;
    if (special)
        text_printf(out, "\\%c", escaped[special - plain]);
    else if (byte < ' ' || byte == 0x7f)
        text_printf(out, "\\u%04x", byte);
    else
        text_add_char(out, (char)byte);
}

static void print_text(struct printer *printer, value v) {
    enum { ALWAYS_SHOWN = 24 };
    struct string_buffer buffer;
    size_t length;
    const unsigned char *bytes = (const unsigned char *)value_bytes(v, &buffer, &length);
    for (size_t i = 0; i < length; i++) {
        if (i >= ALWAYS_SHOWN && is_full(printer) && (bytes[i] & 0xc0) != 0x80) {
            add(printer, "...");
            return;
        }
        bool is_wide_control = bytes[i] == 0xc2 && (bytes[i + 1] & 0xe0) == 0x80;
        if (is_wide_control)
            text_printf(printer->out, "\\u%04x", bytes[++i]);
        else
            print_byte(printer->out, bytes[i]);
    }
}

static bool is_name(value string) {
    struct string_buffer buffer;
    size_t length;
    const char *bytes = value_bytes(string, &buffer, &length);
    return strspn(bytes, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_") ==
               length &&
           strspn(bytes, "0123456789_") < length;
}

static bool has_field_names(value function) {
    if (!value_is_record(function))
        return false;
    for (size_t i = 0, count = function_size(function); i < count; i++)
        if (!is_name(function_key_at(function, i)))
            return false;
    return true;
}

/* A set in parentheses, unless it has brackets of its own. */
static void print_operand(struct printer *printer, value v) {
    enum set_shape shape = value_is_set(v) ? set_shape(v) : SET_ENUMERATED;
    bool is_open = shape == SET_RANGE || shape == SET_SUBSETS ||
                   (shape == SET_PRODUCT && value_is_sequence(set_part(v, 0))) ||
                   (shape >= SET_UNION && shape <= SET_DIFFERENCE);
    add(printer, is_open ? "(" : "");
    print(printer, v);
    add(printer, is_open ? ")" : "");
}

struct notation {
    const char *open, *between, *close;
    const char *arrow; /* after each key; NULL if keys are not shown */
    bool bare_keys, operands;
};

static void print_entry(struct printer *printer, value v, size_t index,
                        const struct notation *how) {
    if (how->arrow) {
        (how->bare_keys ? print_text : print_operand)(printer, function_key_at(v, index));
        add(printer, how->arrow);
    }
    value item = value_is_set(v) ? set_at(v, index) : function_image_at(v, index);
    (how->operands ? print_operand : print)(printer, item);
}

static void print_entries(struct printer *printer, value v, struct notation how) {
    size_t count = value_is_set(v) ? set_size(v) : function_size(v);
    add(printer, how.open);
    for (size_t i = 0; i < count; i++) {
        add(printer, i ? how.between : "");
        if (is_full(printer)) {
            add(printer, "...");
            break;
        }
        print_entry(printer, v, i, &how);
    }
    add(printer, how.close);
}

static void print_around(struct printer *printer, const char *before, value v, const char *after) {
    add(printer, before);
    print(printer, v);
    add(printer, after);
}

static void print_function(struct printer *printer, value v) {
    if (function_is_lazy(v))
        print_around(printer, "[x \\in ", function_domain(v), " |-> ...]");
    else if (value_is_sequence(v))
        print_entries(printer, v, (struct notation){"<<", ", ", .close = ">>"});
    else if (has_field_names(v))
        print_entries(printer, v, (struct notation){"[", ", ", "]", " |-> ", .bare_keys = true});
    else
        print_entries(printer, v, (struct notation){"(", " @@ ", ")", " :> ", .operands = true});
}

static void print_product(struct printer *printer, value sets) {
    if (value_is_sequence(sets))
        print_entries(printer, sets, (struct notation){"", " \\X ", "", .operands = true});
    else
        print_entries(printer, sets,
                      (struct notation){"[", ", ", "]", ": ", .bare_keys = has_field_names(sets)});
}

static void print_infix(struct printer *printer, value set, const char *symbol) {
    print_operand(printer, set_part(set, 0));
    add(printer, symbol);
    print_operand(printer, set_part(set, 1));
}

static void print_set(struct printer *printer, value set) {
    static const char *const symbols[] = {
        [SET_RANGE] = "..",        [SET_NATURALS] = "Nat",  [SET_INTEGERS] = "Int",
        [SET_STRINGS] = "STRING",  [SET_UNION] = " \\cup ", [SET_INTERSECTION] = " \\cap ",
        [SET_DIFFERENCE] = " \\ ",
    };
    enum set_shape shape = set_shape(set);
    value first = set_part(set, 0);
    if (shape == SET_ENUMERATED) {
        print_entries(printer, set, (struct notation){"{", ", ", .close = "}"});
    } else if (!first) {
        add(printer, symbols[shape]);
    } else if (shape != SET_RANGE && is_full(printer)) {
        add(printer, "...");
    } else if (shape == SET_SEQUENCES) {
        print_around(printer, "Seq(", first, ")");
    } else if (shape == SET_SUBSETS) {
        add(printer, "SUBSET ");
        print_operand(printer, first);
    } else if (shape == SET_FUNCTIONS) {
        print_around(printer, "[", first, " -> ");
        print_around(printer, "", set_part(set, 1), "]");
    } else if (shape == SET_PRODUCT) {
        print_product(printer, first);
    } else if (shape == SET_FILTER) {
        print_around(printer, "{x \\in ", first, " : ...}");
    } else {
        print_infix(printer, set, symbols[shape]);
    }
}

static void print(struct printer *printer, value v) {
    printer->depth++;
    switch (value_kind(v)) {
    case VALUE_BOOL:
        add(printer, v == VALUE_TRUE ? "TRUE" : "FALSE");
        break;
    case VALUE_INT:
        text_printf(printer->out, "%" PRId64, value_as_int(v));
        break;
    case VALUE_STRING:
        add(printer, "\"");
        print_text(printer, v);
        add(printer, "\"");
        break;
    case VALUE_MODEL:
        print_text(printer, v);
        break;
    case VALUE_FUNCTION:
        print_function(printer, v);
        break;
    case VALUE_SET:
        print_set(printer, v);
        break;
    }
    printer->depth--;
}

void value_print(struct text *out, value v, size_t limit) {
    struct printer printer = {
        .out = out, .stop = limit > SIZE_MAX - out->length ? SIZE_MAX : out->length + limit};
    struct value_limits limits = value_set_limits((struct value_limits){0});
    if (v)
        print(&printer, v);
    else
        text_add(out, "(no value)");
    value_set_limits(limits);
}

const char *value_brief(value v) {
    struct text text = {0};
    value_print(&text, v, BRIEF_LIMIT);
    nursery_hold(text.bytes, text.capacity);
    return text_string(&text);
}
