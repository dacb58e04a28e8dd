/* A shape says which kinds of value can stand at one place of the model: in a variable, in the
 * members of a set, under a field. It decides how untagged JSON is read there. Places between which
 * a value can flow share one shape. A shape may allow too much, which only leaves more readings to
 * try; NULL, or one with no kinds, allows everything. */
#pragma once

#include "base/arena.h"
#include "value/value.h"

enum shape_kinds {
    SHAPE_INT = 1,
    SHAPE_BOOL = 2,
    SHAPE_STRING = 4,
    SHAPE_NAMESAKE = 8, /* a string that spells the name of a model value */
    SHAPE_MODEL = 16,
    SHAPE_SET = 32,
    SHAPE_FUNCTION = 64,
};

struct shape;

struct shape *shape_new(struct arena *arena, unsigned kinds);
/* Allows every value, at every depth. */
struct shape *shape_wild(struct arena *arena);
/* Makes the two one, and returns it. */
struct shape *shape_unify(struct shape *a, struct shape *b);

/* These give a part, which they add if it is new. A field's key must outlive the shape. */
struct shape *shape_add_member(struct arena *arena, struct shape *set);
struct shape *shape_add_key(struct arena *arena, struct shape *function);
struct shape *shape_add_image(struct arena *arena, struct shape *function);
struct shape *shape_add_field(struct arena *arena, struct shape *function, value key);

/* These take NULL, and give it where nothing is known. */
unsigned shape_kinds(const struct shape *shape);
const struct shape *shape_member(const struct shape *set);
const struct shape *shape_key(const struct shape *function);
const struct shape *shape_image(const struct shape *function, value key);
