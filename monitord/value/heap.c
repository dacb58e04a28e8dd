/* Kept values. A kept object refers only to kept and static ones. Neither keeping nor releasing
 * recurses. */
#include "base/vector.h"
#include "value/lazy.h"
#include "value/rope.h"

#include <assert.h>

const struct object empty_set_object = {.form = FORM_FLAT_SET, .place = PLACE_STATIC};
const struct object empty_sequence_object = {.form = FORM_LEAF, .place = PLACE_STATIC};

/* The copies that the value_keep in progress has made. A temporary among them has its number here,
 * from 1, in `references`, so that what was shared stays shared. */
struct move {
    struct object *temporary, *copy;
};

static _Thread_local VECTOR(struct move) moves;

/* Negative if this thread has released more than it kept, after values were handed to it. */
static _Thread_local int64_t heap_bytes;

size_t value_bytes_held(void) {
    return nursery_bytes() + (heap_bytes > 0 ? (size_t)heap_bytes : 0);
}

size_t value_slots(const struct object *object) {
    static const uint8_t beyond_width[] = {
        [FORM_BRANCH] = 1,
        [FORM_FLAT_FUNCTION] = 1,
        [FORM_TREE_FUNCTION] = 2,
        [FORM_TREE_SET] = 1,
        [FORM_RANGE] = 2,
        [FORM_RULE_FUNCTION] = RULE_SLOTS,
        [FORM_LAZY_SET] = LAZY_SLOTS,
    };
    return object->width + (size_t)beyond_width[object->form];
}

size_t object_words(const struct object *object) {
    switch (object->form) {
    case FORM_WIDE_INT:
        return 1;
    case FORM_LONG_STRING:
    case FORM_LONG_MODEL:
        return string_words(object->slots[0]);
    case FORM_BRANCH:
        return branch_words(object->width);
    case FORM_RULE_FUNCTION:
        return RULE_WORDS;
    case FORM_LAZY_SET:
        return LAZY_WORDS;
    default:
        return value_slots(object);
    }
}

static size_t object_size(const struct object *object) {
    return sizeof *object + object_words(object) * sizeof(value);
}

struct object *heap_new(const struct object *header, size_t words) {
    size_t size = sizeof *header + words * sizeof(value);
    struct object *object = must_zalloc(size);
    heap_bytes += (int64_t)size;
    *object = *header;
    object->place = PLACE_HEAP;
    object->references = 1;
    return object;
}

static struct object *move(struct object *temporary) {
    size_t size = object_size(temporary);
    struct object *copy = memcpy(must_alloc(size), temporary, size);
    heap_bytes += (int64_t)size;
    copy->place = PLACE_HEAP;
    copy->references = 1;
    vector_push(&moves, (struct move){temporary, copy});
    temporary->references = (uint32_t)moves.count;
    return copy;
}

static inline value retain(value v) {
    struct object *object = object_of(v);
    if (object->place == PLACE_STATIC)
        return v;
    if (object->place == PLACE_NURSERY) {
        if (!object->references)
            return value_of(move(object));
        object = moves.items[object->references - 1].copy;
    }
    object->references++;
    return value_of(object);
}

value object_keep(value v) {
    if (object_of(v)->place != PLACE_NURSERY)
        return retain(v);
    value kept = value_of(move(object_of(v)));
    for (size_t done = 0; done < moves.count; done++) {
        struct object *copy = moves.items[done].copy;
        for (value *slot = copy->slots, *end = slot + value_slots(copy); slot != end; slot++)
            if (value_is_object(*slot))
                *slot = retain(*slot);
    }
    while (moves.count)
        moves.items[--moves.count].temporary->references = 0;
    return kept;
}

/* The objects still to be freed are linked through their hashes. */
static inline struct object *drop(struct object *object, struct object *dead) {
    if (object->place != PLACE_HEAP || --object->references)
        return dead;
    object->hash = value_of(dead);
    return object;
}

void object_release(value v) {
    assert(object_of(v)->place != PLACE_NURSERY);
    for (struct object *dead = drop(object_of(v), NULL); dead;) {
        struct object *object = dead;
        dead = object_of(object->hash);
        for (value *slot = object->slots, *end = slot + value_slots(object); slot != end; slot++)
            if (value_is_object(*slot))
                dead = drop(object_of(*slot), dead);
        heap_bytes -= (int64_t)object_size(object);
        free(object);
    }
}

void heap_free_scratch(void) {
    vector_free(&moves);
}
