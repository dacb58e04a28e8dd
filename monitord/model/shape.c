#include "model/shape.h"

struct field {
    value key;
    struct shape *shape;
    struct field *next;
};

/* A union-find node. Records and tuples have fields, until one image has to stand for them all. */
struct shape {
    struct shape *same;
    unsigned kinds;
    struct shape *member, *key, *image;
    struct field *fields;
};

static struct shape *root(struct shape *shape) {
    while (shape->same) {
        if (shape->same->same)
            shape->same = shape->same->same;
        shape = shape->same;
    }
    return shape;
}

static const struct shape *settled(const struct shape *shape) {
    while (shape->same)
        shape = shape->same;
    return shape;
}

struct shape *shape_new(struct arena *arena, unsigned kinds) {
    struct shape *shape = arena_zalloc(arena, sizeof *shape);
    shape->kinds = kinds;
    return shape;
}

struct shape *shape_wild(struct arena *arena) {
    struct shape *shape = shape_new(arena, 2 * SHAPE_FUNCTION - 1);
    shape->member = shape->key = shape->image = shape;
    return shape;
}

static struct field *find_field(const struct shape *function, value key) {
    struct field *field = function->fields;
    while (field && !value_equal(field->key, key))
        field = field->next;
    return field;
}

static void merge_part(struct shape **part, struct shape *other) {
    if (!*part)
        *part = other;
    else if (other)
        shape_unify(*part, other);
}

/* Unifying may move the root, so it is looked up afresh for each field. */
static void merge_fields(struct shape *into, struct field *fields) {
    while (fields) {
        struct field *field = fields;
        fields = field->next;
        into = root(into);
        struct field *known = find_field(into, field->key);
        if (into->image || known) {
            shape_unify(into->image ? into->image : known->shape, field->shape);
        } else {
            field->next = into->fields;
            into->fields = field;
        }
    }
}

static void fold_fields(struct shape *shape) {
    shape = root(shape);
    if (!shape->image)
        return;
    struct field *fields = shape->fields;
    shape->fields = NULL;
    merge_fields(shape, fields);
}

struct shape *shape_unify(struct shape *a, struct shape *b) {
    a = root(a);
    b = root(b);
    if (a == b)
        return a;
    struct shape merged = *b;
    b->same = a;
    a->kinds |= merged.kinds;
    merge_part(&a->member, merged.member);
    merge_part(&root(a)->key, merged.key);
    merge_part(&root(a)->image, merged.image);
    merge_fields(a, merged.fields);
    fold_fields(a);
    return root(a);
}

static struct shape *add_part(struct arena *arena, struct shape **part) {
    if (!*part)
        *part = shape_new(arena, 0);
    return *part;
}

struct shape *shape_add_member(struct arena *arena, struct shape *set) {
    set = root(set);
    set->kinds |= SHAPE_SET;
    return add_part(arena, &set->member);
}

struct shape *shape_add_key(struct arena *arena, struct shape *function) {
    function = root(function);
    function->kinds |= SHAPE_FUNCTION;
    return add_part(arena, &function->key);
}

struct shape *shape_add_image(struct arena *arena, struct shape *function) {
    function = root(function);
    function->kinds |= SHAPE_FUNCTION;
    struct shape *image = add_part(arena, &function->image);
    fold_fields(function);
    return image;
}

struct shape *shape_add_field(struct arena *arena, struct shape *function, value key) {
    function = root(function);
    function->kinds |= SHAPE_FUNCTION;
    if (function->image)
        return function->image;
    struct field *field = find_field(function, key);
    if (!field) {
        field = arena_alloc(arena, sizeof *field);
        *field = (struct field){key, shape_new(arena, 0), function->fields};
        function->fields = field;
    }
    return field->shape;
}

unsigned shape_kinds(const struct shape *shape) {
    return shape ? settled(shape)->kinds : 0;
}

const struct shape *shape_member(const struct shape *set) {
    return set ? settled(set)->member : NULL;
}

const struct shape *shape_key(const struct shape *function) {
    return function ? settled(function)->key : NULL;
}

const struct shape *shape_image(const struct shape *function, value key) {
    if (!function)
        return NULL;
    function = settled(function);
    const struct field *field = find_field(function, key);
    return field ? field->shape : function->image;
}
