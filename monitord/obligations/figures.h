/* How long the waits that have ended took. */
#pragma once

#include "base/vector.h"
#include "event/datum.h"

/* Bucket n holds the lengths up to 2^n that no earlier one does. */
enum { BUCKET_COUNT = 64 };

struct bucket {
    int64_t count, total, longest;
};

struct figures {
    struct bucket buckets[BUCKET_COUNT];
};

void figures_add(struct figures *figures, int64_t length);
/* Puts met, total, longest and histogram. */
void figures_describe(const struct figures *figures, struct arena *arena, struct datum *object);

/* Waits that a rewind may yet take back. It is small, since each instance has one. */
struct draft_entry {
    struct figures *figures;
    size_t index;
    struct bucket bucket;
};

typedef VECTOR(struct draft_entry) figures_draft;

void draft_add(figures_draft *draft, struct figures *figures, int64_t length);
/* Adds to `sum` what the draft holds for `figures`. */
void draft_preview(const figures_draft *draft, const struct figures *figures, struct figures *sum);
/* Adds each wait to its figures, and empties the draft. */
void draft_commit(figures_draft *draft);
