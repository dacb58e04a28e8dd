/* An object is stored as it is laid out: its header and plain data, then each value in its slots.
 * So a change to object.h, rope.h or lazy.h needs a new version of the checkpoint. */
#include "value/archive.h"
#include "value/lazy.h"
#include "value/rope.h"

/* A value that is no object is stored as its word. These stand for the rest. */
enum { WORD_OBJECT = 8, WORD_EMPTY_SET = 16, WORD_EMPTY_SEQUENCE = 24 };

struct slots {
    value *next, *end;
};

static void archive_lazy(struct archive *archive, struct lazy *lazy) {
    union {
        double number;
        int64_t bits;
    } roughly = {lazy->extent.roughly};
    archive_field(archive, lazy->shape);
    archive_field(archive, lazy->chain);
    archive_field(archive, lazy->extent.least);
    archive_field(archive, lazy->extent.most);
    archive_field(archive, lazy->extent.finite);
    archive_field(archive, lazy->extent.infinite);
    archive_field(archive, roughly.bits);
    lazy->extent.roughly = roughly.number;
}

static void archive_numbers(struct archive *archive, struct object *object) {
    if (object->form == FORM_WIDE_INT)
        archive_field(archive, object->slots[0]);
    if (object->form == FORM_LAZY_SET)
        archive_lazy(archive, (struct lazy *)(object->slots + LAZY_SLOTS));
    for (size_t i = 0; object->form == FORM_BRANCH && i < object->width; i++)
        archive_field(archive, object->slots[1 + object->width + i]);
}

static void archive_header(struct archive *archive, struct object *header) {
    archive_field(archive, header->form);
    archive_field(archive, header->width);
    archive_field(archive, header->height);
}

static void write_object(struct archive *archive, struct object *object) {
    archive_header(archive, object);
    if (is_text(object))
        archive_bytes(archive, &(const char *){(const char *)(object->slots + 1)},
                      &(size_t){object->slots[0]});
    archive_numbers(archive, object);
    if (object->form == FORM_RULE_FUNCTION ||
        (object->form == FORM_LAZY_SET && lazy_of(object)->shape == SET_FILTER))
        archive->overrun = true;
}

/* Its values are still VALUE_NONE. */
static struct object *read_object(struct archive *archive) {
    struct object header = {0};
    archive_header(archive, &header);
    if (!is_text(&header)) {
        struct object *object = heap_new(&header, object_words(&header));
        archive_numbers(archive, object);
        return object;
    }
    const char *bytes = NULL;
    size_t length = 0;
    archive_bytes(archive, &bytes, &length);
    struct object *text = heap_new(&header, string_words(length));
    text->slots[0] = length;
    memcpy(text->slots + 1, bytes, length);
    return text;
}

/* Each of these returns the object whose values come next, if there is one. */

static struct object *write_slot(struct archive *archive, value v) {
    value word = v == VALUE_EMPTY_SET        ? WORD_EMPTY_SET
                 : v == VALUE_EMPTY_SEQUENCE ? WORD_EMPTY_SEQUENCE
                 : value_is_object(v)        ? WORD_OBJECT
                                             : v;
    archive_field(archive, word);
    if (word != WORD_OBJECT || !archive_shared(archive, &(void *){object_of(v)}))
        return NULL;
    write_object(archive, object_of(v));
    return object_of(v);
}

static struct object *read_slot(struct archive *archive, value *slot) {
    value word = (value)archive_integer(archive, 0);
    if (word != WORD_OBJECT) {
        *slot = word == WORD_EMPTY_SET        ? VALUE_EMPTY_SET
                : word == WORD_EMPTY_SEQUENCE ? VALUE_EMPTY_SEQUENCE
                : value_is_object(word)       ? VALUE_NONE /* cut short */
                                              : word;
        return NULL;
    }
    void *earlier = NULL;
    size_t number = archive_shared(archive, &earlier);
    struct object *object = number ? read_object(archive) : NULL;
    if (number)
        archive_define(archive, number, object);
    *slot = number ? value_of(object) : value_keep(value_of(earlier));
    return object;
}

void value_archive(struct archive *archive, value *kept) {
    VECTOR(struct slots) open = {0};
    for (struct slots slots = {kept, kept + 1}; slots.next != slots.end || open.count;) {
        if (slots.next == slots.end) {
            slots = open.items[--open.count];
            continue;
        }
        value *slot = slots.next++;
        struct object *object =
            archive->reading ? read_slot(archive, slot) : write_slot(archive, *slot);
        if (object) {
            vector_push(&open, slots);
            slots = (struct slots){object->slots, object->slots + value_slots(object)};
        }
    }
    vector_free(&open);
}
