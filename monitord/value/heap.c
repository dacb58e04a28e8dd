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

/* Freed objects wait here by size, linked through their hashes, since a step frees about what the
 * next one needs. Each list is short, so that the memory can still go to other sizes and uses. */
enum { MAX_SPARE_WORDS = 40, MAX_SPARES = 128 };

static _Thread_local struct spares {
    struct object *first;
    size_t count;
} spares[MAX_SPARE_WORDS + 1];

static size_t size_for(size_t words) {
    return sizeof(struct object) + words * sizeof(value);
}

static inline struct object *allocate(size_t words) {
    heap_bytes += (int64_t)size_for(words);
    if (words > MAX_SPARE_WORDS || !spares[words].count)
        return must_alloc(size_for(words));
    struct object *object = spares[words].first;
    spares[words] = (struct spares){object_of(object->hash), spares[words].count - 1};
    return object;
}

static inline void deallocate(struct object *object, size_t words) {
    heap_bytes -= (int64_t)size_for(words);
    if (WATCHED_BY_SANITIZER || words > MAX_SPARE_WORDS || spares[words].count == MAX_SPARES) {
        free(object);
        return;
    }
    object->hash = value_of(spares[words].first);
    spares[words] = (struct spares){object, spares[words].count + 1};
}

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

struct object *heap_new(const struct object *header, size_t words) {
    struct object *object = memset(allocate(words), 0, size_for(words));
    *object = *header;
    object->place = PLACE_HEAP;
    object->references = 1;
    return object;
}

static struct object *move(struct object *temporary) {
    size_t words = object_words(temporary);
    struct object *copy = memcpy(allocate(words), temporary, size_for(words));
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
        deallocate(object, object_words(object));
    }
}

void heap_free_spares(void) {
    for (struct spares *list = spares; list != spares + COUNT_OF(spares); list++) {
        for (; list->count; list->count--) {
            struct object *object = list->first;
            list->first = object_of(object->hash);
            free(object);
        }
    }
    vector_free(&moves);
}
