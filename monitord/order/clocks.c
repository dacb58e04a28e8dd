/* Turns vector clocks into intervals. Sorting by the sum of a clock's counts puts every section
 * after those that happened before it; its interval then covers all that it may be concurrent
 * with, and section_precedes looks at the clocks for the rest. */
#include "order/sorting.h"

#include "event/archive.h"
#include "order/section.h"

/* Where one name's count first reached each new height. */
struct rise {
    int64_t count;
    nanos position;
};

struct count_history {
    struct datum name;
    VECTOR(struct rise) rises;
    struct arena arena;
};

void clock_history_free(struct table *history) {
    struct count_history *counts;
    TABLE_EACH(counts, history) {
        vector_free(&counts->rises);
        arena_free(&counts->arena);
        free(counts);
    }
    table_free(history);
}

/* Between batches each name has just one rise. */
void clock_history_archive(struct archive *archive, struct table *history) {
    size_t count = archive_count(archive, history->count);
    for (size_t i = 0, slot = 0; i < count; i++) {
        struct count_history *counts =
            archive->reading ? must_zalloc(sizeof *counts) : table_next(history, &slot);
        datum_archive(archive, &counts->name, &counts->arena);
        if (archive->reading) {
            vector_push(&counts->rises, (struct rise){0});
            table_add(history, datum_hash(&counts->name), counts);
        }
        archive_field(archive, counts->rises.items[0].count);
        archive_field(archive, counts->rises.items[0].position);
    }
}

static void record(struct table *history, const struct datum *clock, nanos position) {
    for (size_t i = 0; i < clock->count; i++) {
        const struct datum *name = &clock->items[2 * i];
        struct count_history *counts = table_find(history, datum_hash(name), NULL, NULL);
        if (!counts) {
            counts = must_zalloc(sizeof *counts);
            counts->name = datum_copy(&counts->arena, name);
            table_add(history, datum_hash(name), counts);
        }
        if (!counts->rises.count || name[1].integer > vector_last(&counts->rises).count)
            vector_push(&counts->rises, (struct rise){name[1].integer, position});
    }
}

/* The position of the first section so far that has seen more of some name than this clock. */
static nanos first_unseen(const struct table *history, const struct datum *clock) {
    nanos first = TIME_NEVER;
    const struct count_history *counts;
    TABLE_EACH(counts, history) {
        int64_t seen = clock_count(clock, &counts->name);
        size_t low = 0, high = counts->rises.count;
        while (low < high) {
            size_t middle = (low + high) / 2;
            if (counts->rises.items[middle].count > seen)
                high = middle;
            else
                low = middle + 1;
        }
        if (low < counts->rises.count)
            first = nanos_min(first, counts->rises.items[low].position);
    }
    return first;
}

/* Keeps each name's highest count, which is enough to tell that a later section is misplaced. */
static void condense(struct table *history) {
    struct count_history *counts;
    TABLE_EACH(counts, history) {
        counts->rises.items[0] = vector_last(&counts->rises);
        counts->rises.count = 1;
    }
}

/* Leaves each letter's sum in its `sent`. One with no clock stands after its node's last. */
static void sum_clocks(struct sorter *sorter) {
    struct table last_of_node = {0};
    VECTOR_EACH(letter, &sorter->letters) {
        const struct datum *clock = &sorter_event(sorter, letter)->step.clock;
        struct letter *last = table_find(&last_of_node, letter->node_key, NULL, NULL);
        letter->sent = clock->kind != DATUM_NULL ? 0 : last ? last->sent : -1;
        for (size_t i = 0; i < clock->count; i++)
            letter->sent = nanos_add(letter->sent, nanos_max(clock->items[2 * i + 1].integer, 0));
        if (last && last->sent > letter->sent)
            continue;
        if (last)
            table_remove(&last_of_node, letter->node_key, last);
        table_add(&last_of_node, letter->node_key, letter);
    }
    table_free(&last_of_node);
}

/* Lost events come before their node's next clock, and so before all that has seen that clock. */
static void extend_gaps(struct sorter *sorter) {
    struct table next_of_node = {0};
    for (size_t i = sorter->letters.count; i-- > 0;) {
        struct letter *letter = &sorter->letters.items[i];
        struct letter *next = table_find(&next_of_node, letter->node_key, NULL, NULL);
        bool sets_state = letter->type == EVENT_INIT || letter->type == EVENT_SYNC;
        if (letter->type == EVENT_GAP) {
            letter->acquire = next ? next->sent + (next->type == EVENT_SECTION) : TIME_NEVER;
        } else if (letter->type == EVENT_SECTION || sets_state) {
            if (next)
                table_remove(&next_of_node, letter->node_key, next);
            table_add(&next_of_node, letter->node_key, letter);
        }
    }
    table_free(&next_of_node);
}

void sort_by_clocks(struct sorter *sorter) {
    if (!sorter->letters.count)
        return;
    sum_clocks(sorter);
    qsort(sorter->letters.items, sorter->letters.count, sizeof(struct letter), by_sending);
    nanos already_taken = sorter->last_position;
    nanos sum = TIME_NONE, first_with_sum = 0;
    VECTOR_EACH(letter, &sorter->letters) {
        nanos position = sorter->last_position += 2;
        if (letter->sent != sum)
            first_with_sum = position;
        sum = letter->sent;
        place_letter(letter, position);
        const struct datum *clock = &sorter_event(sorter, letter)->step.clock;
        if (clock->kind == DATUM_NULL)
            continue;
        nanos earliest = nanos_min(first_with_sum, first_unseen(&sorter->clock_history, clock));
        letter->misplaced = earliest <= already_taken;
        letter->acquire = letter->misplaced ? 0 : earliest;
        record(&sorter->clock_history, clock, position);
    }
    condense(&sorter->clock_history);
    extend_gaps(sorter);
}
