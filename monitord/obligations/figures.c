#include "obligations/figures.h"

#include "base/nanos.h"

static size_t bucket_index(int64_t length) {
    return length <= 1 ? 0 : 64 - (size_t)__builtin_clzll((uint64_t)length - 1);
}

static void merge(struct bucket *into, struct bucket more) {
    into->count += more.count;
    into->total = nanos_add(into->total, more.total);
    into->longest = nanos_max(into->longest, more.longest);
}

void figures_add(struct figures *figures, int64_t length) {
    merge(&figures->buckets[bucket_index(length)], (struct bucket){1, length, length});
}

void figures_describe(const struct figures *figures, struct arena *arena, struct datum *object) {
    struct bucket all = {0};
    struct datum histogram = datum_empty(DATUM_ARRAY);
    for (size_t i = 0; i < BUCKET_COUNT; i++) {
        if (!figures->buckets[i].count)
            continue;
        merge(&all, figures->buckets[i]);
        struct datum bar = datum_empty(DATUM_OBJECT);
        datum_put(arena, &bar, "up_to", datum_int(i < 63 ? (int64_t)1 << i : INT64_MAX));
        datum_put(arena, &bar, "count", datum_int(figures->buckets[i].count));
        datum_push(arena, &histogram, bar);
    }
    datum_put(arena, object, "met", datum_int(all.count));
    datum_put(arena, object, "total", datum_int(all.total));
    datum_put(arena, object, "longest", datum_int(all.longest));
    datum_put(arena, object, "histogram", histogram);
}

void draft_add(figures_draft *draft, struct figures *figures, int64_t length) {
    struct draft_entry added = {figures, bucket_index(length), {1, length, length}};
    VECTOR_EACH(entry, draft) {
        if (entry->figures == figures && entry->index == added.index) {
            merge(&entry->bucket, added.bucket);
            return;
        }
    }
    vector_push(draft, added);
}

void draft_preview(const figures_draft *draft, const struct figures *figures, struct figures *sum) {
    VECTOR_EACH(entry, draft)
        if (entry->figures == figures)
            merge(&sum->buckets[entry->index], entry->bucket);
}

void draft_commit(figures_draft *draft) {
    VECTOR_EACH(entry, draft)
        merge(&entry->figures->buckets[entry->index], entry->bucket);
    draft->count = 0;
}
