#include "draft.h"

static void add_value(struct draft *draft, ghost_value value, enum wire_kind strings, int depth);

static void add_collection(struct draft *draft, enum wire_kind kind, ghost_value value,
                           enum wire_kind strings, int depth) {
    const ghost_value *items = value.as.parts;
    bool pairs = kind >= WIRE_OBJECT;
    if (depth == VALUE_MAX_DEPTH || (value.count && !items) || (pairs && value.count % 2)) {
        draft_spoil(draft, MISUSE_VALUE);
        return;
    }
    draft_head(draft, kind, value.count >> pairs);
    for (uint32_t i = 0; i < value.count && !draft->spoiled; i++) {
        bool is_key = kind == WIRE_OBJECT && i % 2 == 0;
        if (is_key && items[i].kind != GHOST_KIND_STRING)
            draft_spoil(draft, MISUSE_VALUE);
        add_value(draft, items[i], is_key ? WIRE_NAME : strings, depth + 1);
    }
}

static void add_string(struct draft *draft, ghost_value value, enum wire_kind kind) {
    if (value.count && !value.as.parts) {
        draft_spoil(draft, MISUSE_VALUE);
        return;
    }
    draft_head(draft, kind, value.count);
    draft_bytes(draft, value.as.parts, value.count);
}

static void add_value(struct draft *draft, ghost_value value, enum wire_kind strings, int depth) {
    if (value.kind == GHOST_KIND_INT) {
        if (draft_has_room(draft, 0))
            draft->at = wire_put_int(draft->at, value.as.integer);
    } else if (value.kind == GHOST_KIND_STRING) {
        add_string(draft, value, strings);
    } else if (value.kind == GHOST_KIND_BOOL) {
        draft_head(draft, WIRE_CONSTANT, value.as.integer ? WIRE_TRUE : WIRE_FALSE);
    } else if (value.kind <= GHOST_KIND_ANY) {
        draft_head(draft, WIRE_CONSTANT, value.kind == GHOST_KIND_ANY ? WIRE_ANY : WIRE_NULL);
    } else if (value.kind <= GHOST_KIND_PARTIAL) {
        add_collection(draft, WIRE_SET + (value.kind - GHOST_KIND_SET), value, strings, depth);
    } else {
        draft_spoil(draft, MISUSE_VALUE);
    }
}

void draft_any_value(struct draft *draft, ghost_value value, enum wire_kind strings) {
    add_value(draft, value, strings, 0);
}

void draft_list(struct draft *draft, ghost_value tuple) {
    if (tuple.kind == GHOST_KIND_TUPLE)
        add_collection(draft, WIRE_ARRAY, tuple, WIRE_STRING, 0);
    else
        draft_spoil(draft, MISUSE_NOT_TUPLE);
}

void draft_instance(struct draft *draft, ghost_value instance) {
    if (instance.kind != GHOST_KIND_STRING && instance.kind != GHOST_KIND_INT)
        draft_spoil(draft, MISUSE_INSTANCE);
    uint8_t *field = draft_begin_field(draft);
    draft_value(draft, instance, WIRE_STRING);
    draft_end_field(draft, field, FIELD_INSTANCE);
}

void draft_guard(struct draft *draft, ghost_value name) {
    if (name.kind == GHOST_KIND_NULL)
        draft_spoil(draft, MISUSE_NAME);
    uint8_t *field = draft_begin_field(draft);
    draft_value(draft, name, WIRE_NAME);
    draft_end_field(draft, field, FIELD_GUARDS);
}
