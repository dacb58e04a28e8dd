/* A value is a letter and what that letter calls for. Numbers take seven bits a byte, lowest
 * first. The letters are stored, so they never change. */
#include "value/codec.h"
#include "value/lazy.h"
#include "value/print.h"

enum letter {
    LETTER_NONE = '0',
    LETTER_FALSE = 'F',
    LETTER_TRUE = 'T',
    LETTER_INT = 'i',      /* doubled, and inverted if negative */
    LETTER_STRING = 's',   /* length, bytes */
    LETTER_MODEL = 'm',    /* likewise */
    LETTER_SEQUENCE = 'q', /* count, items */
    LETTER_SET = 'e',      /* likewise */
    LETTER_FUNCTION = 'f', /* domain, images */
};

/* A lazy set's letter is followed by its parts. */
static const char SHAPE_LETTERS[] = {
    [SET_RANGE] = 'R',     [SET_NATURALS] = 'N',     [SET_INTEGERS] = 'Z',   [SET_STRINGS] = 'S',
    [SET_SEQUENCES] = 'Q', [SET_SUBSETS] = 'P',      [SET_FUNCTIONS] = 'A',  [SET_PRODUCT] = 'X',
    [SET_UNION] = 'U',     [SET_INTERSECTION] = 'I', [SET_DIFFERENCE] = 'D',
};

static void put_number(struct text *out, enum letter letter, uint64_t number) {
    text_add_char(out, (char)letter);
    for (; number >= 0x80; number >>= 7)
        text_add_char(out, (char)(number | 0x80));
    text_add_char(out, (char)number);
}

static void put_items(struct text *out, struct value_iterator items) {
    for (value item; (item = iterator_next(&items));)
        value_encode(out, item);
}

static void put_collection(struct text *out, value v) {
    if (function_is_lazy(v) || (value_is_set(v) && set_shape(v) == SET_FILTER))
        value_fail(FAILURE_INFINITE, "%s cannot be saved, since it is given by a formula",
                   value_brief(v));
    if (value_is_sequence(v)) {
        put_number(out, LETTER_SEQUENCE, sequence_length(v));
        put_items(out, sequence_iterate(v));
    } else if (value_is_function(v)) {
        text_add_char(out, LETTER_FUNCTION);
        value_encode(out, function_domain(v));
        put_items(out, function_iterate_images(v));
    } else if (set_shape(v) == SET_ENUMERATED) {
        put_number(out, LETTER_SET, set_size(v));
        put_items(out, set_iterate(v));
    } else {
        text_add_char(out, SHAPE_LETTERS[set_shape(v)]);
        for (size_t i = 0; i < shape_arity(set_shape(v)); i++)
            value_encode(out, set_part(v, i));
    }
}

void value_encode(struct text *out, value v) {
    if (!v) {
        text_add_char(out, LETTER_NONE);
    } else if (value_is_bool(v)) {
        text_add_char(out, v == VALUE_TRUE ? LETTER_TRUE : LETTER_FALSE);
    } else if (value_is_int(v)) {
        uint64_t doubled = (uint64_t)value_as_int(v) << 1;
        put_number(out, LETTER_INT, value_as_int(v) < 0 ? ~doubled : doubled);
    } else if (value_is_string(v) || value_is_model(v)) {
        struct string_buffer buffer;
        size_t length;
        const char *bytes = value_bytes(v, &buffer, &length);
        put_number(out, value_is_string(v) ? LETTER_STRING : LETTER_MODEL, length);
        text_append(out, bytes, length);
    } else {
        descend();
        put_collection(out, v);
        ascend();
    }
}

struct input {
    const char *at, *end;
};

static value take_value(struct input *input);

static _Noreturn void fail_damaged(void) {
    value_fail(FAILURE_MODEL, "a saved value is damaged");
}

/* Each of `count` things takes a byte at least. */
static size_t available(const struct input *input, uint64_t count) {
    if (count > (size_t)(input->end - input->at))
        fail_damaged();
    return count;
}

static unsigned char take_byte(struct input *input) {
    available(input, 1);
    return (unsigned char)*input->at++;
}

static uint64_t take_number(struct input *input) {
    uint64_t number = 0;
    for (unsigned shift = 0; shift < 64; shift += 7) {
        unsigned char byte = take_byte(input);
        number |= (uint64_t)(byte & 0x7f) << shift;
        if (byte < 0x80)
            return number;
    }
    fail_damaged();
}

static value *take_items(struct input *input, uint64_t count) {
    value *items = nursery_values(available(input, count));
    descend();
    for (size_t i = 0; i < count; i++)
        items[i] = take_value(input);
    ascend();
    return items;
}

static value take_lazy_set(struct input *input, unsigned char letter) {
    const char *found = letter ? memchr(SHAPE_LETTERS, letter, sizeof SHAPE_LETTERS) : NULL;
    if (!found)
        fail_damaged();
    enum set_shape shape = (enum set_shape)(found - SHAPE_LETTERS);
    const value *parts = take_items(input, shape_arity(shape));
    switch (shape) {
    case SET_RANGE:
        return set_range(value_as_int(parts[0]), value_as_int(parts[1]));
    case SET_NATURALS:
        return set_naturals();
    case SET_INTEGERS:
        return set_integers();
    case SET_STRINGS:
        return set_strings();
    case SET_SEQUENCES:
        return set_sequences(parts[0]);
    case SET_SUBSETS:
        return set_subsets(parts[0]);
    case SET_FUNCTIONS:
        return set_functions(parts[0], parts[1]);
    case SET_PRODUCT:
        return set_product(parts[0]);
    default:
        return lazy_combine(shape, parts[0], parts[1]);
    }
}

static value take_counted(struct input *input, unsigned char letter) {
    size_t count = available(input, take_number(input));
    if (letter == LETTER_SEQUENCE)
        return sequence_of(take_items(input, count), count);
    if (letter == LETTER_SET)
        return set_of(take_items(input, count), count);
    input->at += count;
    return (letter == LETTER_STRING ? value_string : value_model)(input->at - count, count);
}

static value take_value(struct input *input) {
    unsigned char letter = take_byte(input);
    switch (letter) {
    case LETTER_FALSE:
    case LETTER_TRUE:
        return value_bool(letter == LETTER_TRUE);
    case LETTER_INT: {
        uint64_t number = take_number(input);
        return value_int((int64_t)(number & 1 ? ~(number >> 1) : number >> 1));
    }
    case LETTER_STRING:
    case LETTER_MODEL:
    case LETTER_SEQUENCE:
    case LETTER_SET:
        return take_counted(input, letter);
    case LETTER_FUNCTION: {
        value domain = *take_items(input, 1);
        return function_of(domain, take_items(input, set_size(domain)));
    }
    default:
        return take_lazy_set(input, letter);
    }
}

value value_decode(const char **at, const char *end) {
    struct input input = {*at, end};
    if (*at < end && **at == LETTER_NONE) {
        ++*at;
        return VALUE_NONE;
    }
    value v = take_value(&input);
    *at = input.at;
    return v;
}
