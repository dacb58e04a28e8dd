/* Goes through a set as a value_iterator does, but a small set or a range costs no call. */
#pragma once

#include "value/set.h"

struct cursor {
    struct value_iterator items;
    value number, beyond; /* of a range of small integers: the next word, and that after the last */
};

static inline void cursor_start(struct cursor *cursor, value set) {
    const struct object *object = object_of(set);
    cursor->number = cursor->beyond = 0;
    if (value_has_form(set, FORM_FLAT_SET)) {
        cursor->items =
            (struct value_iterator){object->slots, object->slots + object->width, set, 0, 0};
    } else if (value_has_form(set, FORM_RANGE) && (object->slots[0] & object->slots[1] & 1) &&
               object->slots[1] - object->slots[0] < SET_MAX_BUILT) {
        cursor->items = (struct value_iterator){0};
        cursor->number = object->slots[0];
        cursor->beyond = object->slots[1] + 2;
    } else {
        cursor->items = set_iterate(set);
    }
}

/* VALUE_NONE at the end. */
static inline value cursor_next(struct cursor *cursor) {
    if (cursor->number == cursor->beyond)
        return iterator_next(&cursor->items);
    cursor->number += 2;
    return cursor->number - 2;
}
