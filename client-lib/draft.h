/* The fields of the record that a thread is putting together. Nothing here allocates. A value
 * that is malformed or does not fit spoils the draft, and what is added after it is ignored. */
#pragma once

#include "ghostlock.h"
#include "record.h"
#include "report.h"
#include "wire_format.h"

/* The buffer reaches this far past `end`, so that a number needs no exact test for room. */
enum { DRAFT_SLACK = 32 };

struct draft {
    uint8_t *start, *at, *end;
    enum misuse spoiled; /* or MISUSE_NONE */
};

static inline void draft_clear(struct draft *draft) {
    draft->at = draft->start;
    draft->spoiled = MISUSE_NONE;
}

static inline size_t draft_size(const struct draft *draft) {
    return (size_t)(draft->at - draft->start);
}

static inline void draft_spoil(struct draft *draft, enum misuse misuse) {
    if (!draft->spoiled)
        draft->spoiled = misuse;
}

static inline bool draft_has_room(struct draft *draft, size_t size) {
    if (draft->end - draft->at >= (ptrdiff_t)size)
        return true;
    draft_spoil(draft, MISUSE_TOO_LARGE);
    return false;
}

/* The result is for draft_end_field. */
static inline uint8_t *draft_begin_field(struct draft *draft) {
    uint8_t *field = draft->at;
    if (draft_has_room(draft, FIELD_HEAD_SIZE))
        draft->at += FIELD_HEAD_SIZE;
    return field;
}

static inline void draft_end_field(struct draft *draft, uint8_t *field, enum field_tag tag) {
    field_seal(field, tag, draft->at);
}

static inline void draft_head(struct draft *draft, enum wire_kind kind, uint64_t number) {
    if (draft_has_room(draft, 0))
        draft->at = wire_put_head(draft->at, kind, number);
}

static inline void draft_bytes(struct draft *draft, const void *bytes, size_t size) {
    if (size && draft_has_room(draft, size)) {
        memcpy(draft->at, bytes, size);
        draft->at += size;
    }
}

static inline void draft_name(struct draft *draft, const char *name) {
    if (!name) {
        draft_spoil(draft, MISUSE_NAME);
        return;
    }
    size_t length = strlen(name);
    draft_head(draft, WIRE_NAME, length);
    draft_bytes(draft, name, length);
}

/* `strings` is WIRE_NAME where they are likely to come again, and else WIRE_STRING. */
void draft_any_value(struct draft *draft, ghost_value value, enum wire_kind strings);

static inline void draft_value(struct draft *draft, ghost_value value, enum wire_kind strings) {
    if (value.kind == GHOST_KIND_INT && draft_has_room(draft, 0))
        draft->at = wire_put_int(draft->at, value.as.integer);
    else
        draft_any_value(draft, value, strings);
}

/* A tuple, as a plain array. */
void draft_list(struct draft *draft, ghost_value tuple);

/* Whole fields. */
void draft_instance(struct draft *draft, ghost_value instance);
void draft_guard(struct draft *draft, ghost_value name);
