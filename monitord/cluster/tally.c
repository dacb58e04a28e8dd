#include "cluster/tally.h"

#include "base/nanos.h"
#include "cluster/envelope.h"

static int64_t *count_at(struct datum *object, const char *key) {
    struct datum *field = (struct datum *)datum_get(object, key);
    return field && field->kind == DATUM_INT ? &field->integer : NULL;
}

/* Adds the fields of the first list, and takes the greater of those of the second. */
static void combine(struct datum *total, const struct datum *part, const char *const *summed,
                    const char *const *greatest) {
    int64_t *count;
    for (; *summed; summed++)
        if ((count = count_at(total, *summed)))
            *count = nanos_add(*count, integer_at(part, *summed));
    for (; *greatest; greatest++)
        if ((count = count_at(total, *greatest)))
            *count = nanos_max(*count, integer_at(part, *greatest));
}

/* Each has only the bars that are not empty, in rising order. */
static void add_histogram(struct datum *total, const struct datum *part, struct arena *arena) {
    struct datum merged = datum_empty(DATUM_ARRAY);
    size_t our_bars = datum_array_length(total), their_bars = datum_array_length(part);
    for (size_t i = 0, j = 0; i < our_bars || j < their_bars;) {
        int64_t ours = i < our_bars ? integer_at(&total->items[i], "up_to") : INT64_MAX;
        bool theirs_next =
            j < their_bars && (i == our_bars || integer_at(&part->items[j], "up_to") < ours);
        datum_push(arena, &merged,
                   theirs_next ? datum_copy(arena, &part->items[j++]) : total->items[i++]);
        if (!theirs_next && j < their_bars && integer_at(&part->items[j], "up_to") == ours)
            combine(&merged.items[merged.count - 1], &part->items[j++],
                    (const char *[]){"count", NULL}, (const char *[]){NULL});
    }
    *total = merged;
}

static void add_obligation(struct datum *total, const struct datum *part, struct arena *arena) {
    combine(total, part,
            (const char *[]){"pending", "overdue", "ever_overdue", "met", "total", NULL},
            (const char *[]){"oldest", "longest", NULL});
    struct datum *histogram = (struct datum *)datum_get(total, "histogram");
    if (histogram)
        add_histogram(histogram, datum_get(part, "histogram"), arena);
}

/* Every partition hears of every node, and of what it has lost. */
void tally_add(struct datum *total, const struct datum *part, struct arena *arena) {
    combine(total, part, (const char *[]){"sections", "inferred", "instances", "unchecked", NULL},
            (const char *[]){"nodes", "lost", NULL});
    const struct datum *coverage = datum_get(total, "coverage");
    for (size_t i = 0; i < coverage->count; i++)
        coverage->items[2 * i + 1].integer =
            nanos_add(coverage->items[2 * i + 1].integer,
                      integer_at(datum_get(part, "coverage"), coverage->items[2 * i].string));
    const struct datum *ours = datum_get(total, "obligations");
    const struct datum *theirs = datum_get(part, "obligations");
    for (size_t i = 0; i < datum_array_length(ours) && i < datum_array_length(theirs); i++)
        add_obligation(&ours->items[i], &theirs->items[i], arena);
}
