/* Stored findings and their groups on standard output: for people, as JSON or as CSV. */
#pragma once

#include "base/error.h"
#include "event/datum.h"

enum listing_form {
    LISTING_TABLE,
    LISTING_JSON,       /* one object, with an array of them */
    LISTING_JSON_LINES, /* for a list that has no end */
    LISTING_CSV,
};

struct listing {
    enum listing_form form;
    bool colour;
    uint64_t count;
    struct text out;
    struct arena arena;
};

void listing_begin(struct listing *listing, enum listing_form form);
/* A finding_taker. */
bool listing_add(void *listing, const char *json, struct error *error);
/* One that is not whole gets no ending, so that it cannot pass for complete. */
void listing_end(struct listing *listing, bool is_whole);

/* Prints an array of objects that all have these keys. */
void listing_print_groups(const struct datum *groups, const char *const *keys, size_t key_count,
                          enum listing_form form);

/* One value, escaped for a terminal. A key that is `at` or ends in `_at` holds a Unix time. */
void listing_print_cell(struct text *out, const char *key, const struct datum *value);

/* Reads a finding's id as lists show it: 7 or #7. */
bool listing_parse_id(const char *written, uint64_t *id, struct error *error);
