#include "order/archive.h"

#include "event/archive.h"
#include "finding/archive.h"
#include "order/prepare.h"

void span_archive(struct archive *archive, struct span *span) {
    archive_field(archive, span->from);
    archive_field(archive, span->until);
}

void node_reference_archive(struct archive *archive, const struct order *order,
                            const struct node **node) {
    size_t number = archive_count(archive, *node ? (*node)->index + 1 : 0);
    *node = number ? order->nodes_in_turn.items[number - 1] : NULL;
}

/* A checkpoint is of a live run, which has no files; a resting instance may be of any. */
static void file_archive(struct archive *archive, struct order *order, const char **file) {
    size_t index = 0;
    while (*file && index < order->files.count && order->files.items[index] != *file)
        index++;
    if (*file && index == order->files.count)
        vector_push(&order->files, *file);
    size_t number = archive_count(archive, *file ? index + 1 : 0);
    *file = number && number <= order->files.count ? order->files.items[number - 1] : NULL;
}

static void section_fields_archive(struct archive *archive, struct order *order,
                                   struct section *section, struct arena *arena) {
    const struct node *node = section->node;
    node_reference_archive(archive, order, &node);
    file_archive(archive, order, &section->file);
    archive_field(archive, section->line);
    section->node = (struct node *)node;
    archive_field(archive, section->type);
    bool *flags[] = {&section->unknown,   &section->timed,     &section->announced,
                     &section->misplaced, &section->withdrawn, &section->forced};
    for (size_t i = 0; i < COUNT_OF(flags); i++)
        archive_field(archive, *flags[i]);
    int64_t *numbers[] = {&section->acquire,     &section->release, &section->opened,
                          &section->clock_error, &section->seq,     &section->lost};
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        archive_field(archive, *numbers[i]);
    archive_field(archive, section->withdraws);
    archive_field(archive, section->serial);
    archive_field(archive, section->run);
    datum_archive(archive, &section->thread, arena);
    datum_archive(archive, &section->instance, arena);
    step_fields_archive(archive, &section->fields, arena);
}

static struct section *read_section(struct archive *archive, struct order *order) {
    struct arena arena = {0};
    struct section read = {0};
    section_fields_archive(archive, order, &read, &arena);
    read.thread_key = name_key(&read.thread);
    read.instance_key = name_key(&read.instance);
    struct section *section = section_copy(&read);
    arena_free(&arena);
    struct error ignored; /* the same model accepted it before */
    if (archive_integer(archive, false))
        prepare_step(order, section, &ignored);
    return section;
}

void section_archive(struct archive *archive, struct order *order, struct section **section) {
    void *object = *section;
    size_t number = archive_shared(archive, &object);
    if (archive->reading && number) {
        archive_define(archive, number, object = read_section(archive, order));
    } else if (archive->reading && object) {
        section_retain(object);
    } else if (number) {
        section_fields_archive(archive, order, *section, NULL);
        archive_integer(archive, (*section)->step != NULL);
    }
    *section = object;
}

static void threads_archive(struct archive *archive, struct order *order, struct node *node) {
    size_t count = archive_count(archive, node->threads.count);
    node->threads_after_sweep = archive->reading ? count : node->threads_after_sweep;
    for (size_t i = 0, slot = 0; i < count; i++) {
        struct thread *thread = archive->reading ? NULL : table_next(&node->threads, &slot);
        uint64_t key = (uint64_t)archive_integer(archive, thread ? (int64_t)thread->key : 0);
        thread = thread ? thread : node_thread(node, key);
        section_archive(archive, order, &thread->open);
        section_archive(archive, order, &thread->abandoned);
        section_archive(archive, order, &thread->last);
        archive_field(archive, thread->gaps_seen);
    }
}

static void node_fields_archive(struct archive *archive, struct node *node) {
    int64_t *numbers[] = {&node->last_seq,         &node->latest,        &node->watermark,
                          &node->heard_at,         &node->last_gap_from, &node->busy_until,
                          &node->gap_just_reported};
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        archive_field(archive, *numbers[i]);
    archive_field(archive, node->presence);
    archive_field(archive, node->run);
    archive_vector(archive, &node->earlier_runs);
    VECTOR_EACH(earlier, &node->earlier_runs) {
        archive_field(archive, earlier->run);
        archive_field(archive, earlier->last_seq);
    }
    archive_field(archive, node->has_ticked);
    archive_field(archive, node->may_go_on);
    archive_field(archive, node->gap_count);
    archive_field(archive, node->gap_has_no_end);
    archive_field(archive, node->last_was_stutter);
    archive_vector(archive, &node->progress);
    VECTOR_EACH(span, &node->progress)
        span_archive(archive, span);
    archive_vector(archive, &node->idle);
    VECTOR_EACH(span, &node->idle)
        span_archive(archive, span);
    archive_vector(archive, &node->interruptions);
    VECTOR_EACH(cut, &node->interruptions) {
        archive_field(archive, cut->from);
        archive_field(archive, cut->until);
        archive_field(archive, cut->instance_key);
        archive_field(archive, cut->is_end);
    }
}

static void nodes_archive(struct archive *archive, struct order *order) {
    struct arena scratch = {0};
    size_t count = archive_count(archive, order->nodes.count);
    for (size_t i = 0; i < count; i++) {
        struct datum name =
            archive->reading ? (struct datum){0} : order->nodes_in_turn.items[i]->name;
        datum_archive(archive, &name, &scratch);
        struct node *node =
            archive->reading ? order_add_node(order, &name) : order->nodes_in_turn.items[i];
        node_fields_archive(archive, node);
        threads_archive(archive, order, node);
    }
    arena_free(&scratch);
}

static void pending_archive(struct archive *archive, struct order *order) {
    sorter_archive(archive, &order->sorter);
    archive_field(archive, order->sections_in_sorter);
    archive_vector(archive, &order->ready);
    VECTOR_EACH(appointment, &order->ready) {
        struct section *section = appointment->item;
        archive_field(archive, appointment->time);
        archive_field(archive, appointment->rank);
        section_archive(archive, order, &section);
        appointment->item = section;
    }
    archive_vector(archive, &order->open);
    VECTOR_EACH(open, &order->open) {
        void *acquire = open->acquire; /* its thread has archived it, and holds the reference */
        archive_shared(archive, &acquire);
        open->acquire = acquire;
        archive_field(archive, open->arrived_at);
    }
    archive_vector(archive, &order->held.open);
    VECTOR_EACH(watched, &order->held.open) {
        section_archive(archive, order, &watched->section);
        finding_archive(archive, &watched->warning);
    }
}

void order_archive(struct archive *archive, struct order *order) {
    int64_t *times[] = {
        &order->largest_clock_error, &order->first_time,     &order->latest_time,  &order->now,
        &order->first_arrival,       &order->latest_arrival, &order->last_newcomer};
    for (size_t i = 0; i < COUNT_OF(times); i++)
        archive_field(archive, *times[i]);
    archive_field(archive, order->timing);
    archive_field(archive, order->last_serial);
    archive_field(archive, order->sections);
    archive_field(archive, order->lost);
    archive_field(archive, order->has_warned_of_gap);
    nodes_archive(archive, order);
    pending_archive(archive, order);
}
