/* Keeps events, packed, until all have come, and then gives them back with a place in time, in an
 * order in which their nodes could have sent them. A zeroed sorter is empty. */
#pragma once

#include "base/archive.h"
#include "event/packing.h"

/* What orders a run's sections. Its first section decides. */
enum timing { TIMING_UNDECIDED, TIMING_TIMES, TIMING_LINES, TIMING_CLOCKS };

/* The place of an event with no time that precedes all that have one. It leaves room for skew. */
#define BEFORE_ALL (INT64_MIN / 2)

/* The outside of one event: enough to sort it by. */
struct letter {
    size_t offset;       /* of its bytes; also the order of adding */
    nanos acquire, sent; /* its times, or else positions; an untimed gap lasts until `acquire` */
    nanos watermark;     /* nothing from this letter on bears on an earlier time */
    uint64_t node_key, thread_key, run;
    int64_t seq;
    uint32_t file;
    enum event_type type : 8;
    bool timed : 1;          /* its place is its own times */
    bool never_released : 1; /* an acquire, after which its thread has no event */
    bool misplaced : 1;      /* its vector clock puts it among letters that were taken earlier */
    bool presumed : 1;       /* a gap that stands for what a cut-off file may lack */
};

struct sorter {
    struct text packed;
    VECTOR(struct letter) letters;
    size_t taken;
    VECTOR(const char *) files;
    bool numbered; /* some event has had a `seq` */
    nanos last_position;
    struct table clock_history;
    struct unpacker unpacker;
    struct event event;
};

void sorter_add(struct sorter *sorter, const struct event *event);
/* The file is cut off at that line. Adds a gap for each node that it has named, and that has not
 * ended. It is the last file from which events were added, unless it had none. */
void sorter_add_cut_off(struct sorter *sorter, const char *file, uint64_t line);
/* No letter has been taken since the sorter was last empty. */
void sorter_sort(struct sorter *sorter, enum timing timing);

static inline size_t sorter_count(const struct sorter *sorter) {
    return sorter->letters.count - sorter->taken;
}

static inline nanos sorter_watermark(const struct sorter *sorter) {
    return sorter_count(sorter) ? sorter->letters.items[sorter->taken].watermark : TIME_NEVER;
}

/* The event as it was added. Valid until the next call. */
struct event *sorter_event(struct sorter *sorter, const struct letter *letter);
/* The next letter, or NULL once all are taken, which empties the sorter for more. */
const struct letter *sorter_take(struct sorter *sorter);

/* For a sorter that has not been sorted since it was last empty. Files are left out. */
void sorter_archive(struct archive *archive, struct sorter *sorter);
void sorter_free(struct sorter *sorter);
