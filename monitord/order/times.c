/* Sorts the letters of a timed run, whose lines may have stood in any order. */
#include "order/sorting.h"

typedef VECTOR(struct letter) letter_list;

/* An event with no time stands just after all that came before it in its file. False if
 * there is none. */
static bool stamp_untimed(struct sorter *sorter) {
    bool any = false;
    nanos latest = BEFORE_ALL;
    uint32_t file = 0;
    VECTOR_EACH(letter, &sorter->letters) {
        latest = letter->file == file ? latest : BEFORE_ALL;
        file = letter->file;
        if (letter->timed)
            latest = nanos_max(latest, letter->sent);
        else
            place_letter(letter, latest);
        any |= !letter->timed;
    }
    return any;
}

/* A take with no time may have come as late as the lines after it allow, which is the reading that
 * another file's node can least object to. */
static void put_off_untimed_takes(struct sorter *sorter) {
    nanos next = TIME_NEVER;
    bool leads_up_to_next = false;
    for (size_t i = sorter->letters.count; i-- > 0;) {
        struct letter *letter = &sorter->letters.items[i];
        if (i + 1 < sorter->letters.count && letter[1].file != letter->file) {
            next = TIME_NEVER;
            leads_up_to_next = false;
        }
        if (letter->timed)
            next = nanos_min(next, letter->acquire);
        else if (letter->type == EVENT_TAKE && leads_up_to_next)
            place_letter(letter, nanos_max(letter->sent, next));
        leads_up_to_next = letter->timed || (leads_up_to_next && letter->type == EVENT_TAKE);
    }
}

/* A gap with no time lasts until the next event of its node or its file, or else to the end. */
static void extend_untimed_gaps(struct sorter *sorter) {
    struct table next_of_node = {0};
    nanos *next_of_file = must_alloc(sorter->files.count * sizeof *next_of_file);
    for (size_t i = 0; i < sorter->files.count; i++)
        next_of_file[i] = nanos_add(vector_last(&sorter->letters).sent, 1);
    for (size_t i = sorter->letters.count; i-- > 0;) {
        struct letter *letter = &sorter->letters.items[i];
        struct letter *next = table_find(&next_of_node, letter->node_key, NULL, NULL);
        if (letter->timed) {
            if (next)
                table_remove(&next_of_node, letter->node_key, next);
            table_add(&next_of_node, letter->node_key, letter);
            next_of_file[letter->file] = letter->acquire;
        } else if (letter->type == EVENT_GAP) {
            nanos end = nanos_min(next_of_file[letter->file], next ? next->acquire : TIME_NEVER);
            letter->acquire = nanos_max(letter->sent, nanos_add(end, -1));
        }
    }
    free(next_of_file);
    table_free(&next_of_node);
}

int by_sending(const void *first, const void *second) {
    const struct letter *a = first, *b = second;
    if (a->sent != b->sent)
        return a->sent < b->sent ? -1 : 1;
    return (a->offset > b->offset) - (a->offset < b->offset);
}

static void sort_by_sending(struct letter *letters, size_t count) {
    for (size_t i = 1; i < count; i++) {
        if (by_sending(&letters[i - 1], &letters[i]) > 0) {
            qsort(letters, count, sizeof *letters, by_sending);
            return;
        }
    }
}

/* Moves to the front the thread's next event of this type, if it has one at the same instant. */
static void pull_forward(struct letter *letters, size_t count, enum event_type type) {
    for (size_t i = 1; i < count && letters[i].sent == letters[0].sent; i++) {
        struct letter letter = letters[i];
        if (letter.type == type && letter.thread_key == letters[0].thread_key) {
            memmove(letters + 1, letters, i * sizeof *letters);
            letters[0] = letter;
            return;
        }
    }
}

/* At one instant a thread's acquires and releases alternate. */
static void alternate_ties(struct letter *letters, size_t count) {
    struct table open = {0};
    for (struct letter *letter = letters; count; letter++, count--) {
        if (letter->type > EVENT_RELEASE)
            continue;
        struct letter *acquire = table_find(&open, letter->thread_key, NULL, NULL);
        if ((acquire != NULL) != (letter->type == EVENT_RELEASE))
            pull_forward(letter, count, acquire ? EVENT_RELEASE : EVENT_ACQUIRE);
        if (letter->type == EVENT_ACQUIRE && !acquire)
            table_add(&open, letter->thread_key, letter);
        else if (letter->type == EVENT_RELEASE && acquire)
            table_remove(&open, letter->thread_key, acquire);
    }
    table_free(&open);
}

/* The places that the numbered events of one node's run fill. */
struct numbered_run {
    VECTOR(struct letter *) places;
    struct letter lowest;
    bool disordered;
};

static int by_number(const void *first, const void *second) {
    const struct letter *a = first, *b = second;
    return a->seq != b->seq ? (a->seq < b->seq ? -1 : 1) : by_sending(a, b);
}

static void put_back_by_number(struct numbered_run *run) {
    letter_list sorted = {0};
    for (size_t i = 0; run->disordered && i < run->places.count; i++)
        vector_push(&sorted, *run->places.items[i]);
    if (sorted.count)
        qsort(sorted.items, sorted.count, sizeof *sorted.items, by_number);
    for (size_t i = 0; i < sorted.count; i++)
        *run->places.items[i] = sorted.items[i];
    vector_free(&sorted);
    run->places.count = 0;
    run->disordered = false;
}

static void add_to_run(struct numbered_run *run, struct letter *letter) {
    bool begins_another = letter->run != run->lowest.run ||
                          (letter->seq == run->lowest.seq && letter->sent != run->lowest.sent);
    if (begins_another)
        put_back_by_number(run);
    if (!run->places.count || letter->seq < run->lowest.seq)
        run->lowest = *letter;
    run->disordered |= run->places.count && letter->seq < vector_last(&run->places)->seq;
    vector_push(&run->places, letter);
}

/* Threads take their numbers a little after their times, so the two orders can differ. */
static void sort_runs_by_number(struct sorter *sorter) {
    struct table runs = {0};
    struct numbered_run *run;
    VECTOR_EACH(letter, &sorter->letters) {
        if (letter->seq == SEQ_NONE)
            continue;
        run = table_find(&runs, letter->node_key, NULL, NULL);
        if (!run)
            table_add(&runs, letter->node_key, run = must_zalloc(sizeof *run));
        add_to_run(run, letter);
    }
    TABLE_EACH(run, &runs) {
        put_back_by_number(run);
        vector_free(&run->places);
        free(run);
    }
    table_free(&runs);
}

void sort_by_times(struct sorter *sorter) {
    bool some_untimed = stamp_untimed(sorter);
    if (some_untimed)
        put_off_untimed_takes(sorter);
    sort_by_sending(sorter->letters.items, sorter->letters.count);
    if (some_untimed)
        extend_untimed_gaps(sorter);
    alternate_ties(sorter->letters.items, sorter->letters.count);
    if (sorter->numbered)
        sort_runs_by_number(sorter);
}
