#include "order/node.h"

#include <inttypes.h>

enum { MOST_INTERRUPTIONS = 256, MOST_IDLE_SPELLS = 4096, FEW_THREADS = 1024 };
#define SHORTEST_IDLE_SPELL MILLISECOND

struct node *node_named(const struct datum *name) {
    struct node *node = must_zalloc(sizeof *node);
    node->name = datum_copy(&node->arena, name);
    if (name->kind == DATUM_STRING)
        node->label = arena_printf(&node->arena, "node %s", name->string);
    else if (name->kind == DATUM_INT)
        node->label = arena_printf(&node->arena, "node %" PRId64, name->integer);
    else
        node->label = "the unnamed node";
    node->is_environment = name->kind == DATUM_STRING && strcmp(name->string, "environment") == 0;
    node->last_seq = SEQ_NONE;
    node->latest = node->watermark = node->busy_until = node->last_gap_from = TIME_NONE;
    return node;
}

static void thread_free(struct thread *thread) {
    section_release(thread->open);
    section_release(thread->abandoned);
    section_release(thread->last);
    free(thread);
}

void node_free(struct node *node) {
    struct thread *thread;
    TABLE_EACH(thread, &node->threads)
        thread_free(thread);
    table_free(&node->threads);
    vector_free(&node->earlier_runs);
    vector_free(&node->progress);
    vector_free(&node->interruptions);
    vector_free(&node->idle);
    arena_free(&node->arena);
    free(node);
}

/* Servers that start a thread for each connection would otherwise fill the table. */
static void sweep_threads(struct node *node) {
    struct table kept = {0};
    struct thread *thread;
    TABLE_EACH(thread, &node->threads) {
        if (thread->open || thread->abandoned ||
            (thread->last && thread->last->release >= node->watermark))
            table_add(&kept, thread->key, thread);
        else
            thread_free(thread);
    }
    table_free(&node->threads);
    node->threads = kept;
    node->threads_after_sweep = kept.count;
}

struct thread *node_thread(struct node *node, uint64_t key) {
    struct thread *thread = table_find(&node->threads, key, NULL, NULL);
    if (thread)
        return thread;
    if (node->threads.count > FEW_THREADS + 2 * node->threads_after_sweep)
        sweep_threads(node);
    thread = must_zalloc(sizeof *thread);
    thread->key = key;
    table_add(&node->threads, key, thread);
    return thread;
}

void node_imply_watermark(struct node *node, nanos now, nanos lateness) {
    while (node->progress.count && now - node->progress.items[0].from >= lateness) {
        node->watermark = nanos_max(node->watermark, node->progress.items[0].until);
        vector_remove(&node->progress, 0);
    }
    if (node->progress.count && vector_last(&node->progress).from == now)
        vector_last(&node->progress).until = node->latest;
    else if (!node->progress.count || now - vector_last(&node->progress).from >= lateness / 8)
        vector_push(&node->progress, (struct span){now, node->latest});
}

nanos node_loss_start(const struct node *node) {
    if (node->has_ticked)
        return node->watermark;
    nanos start = TIME_NEVER;
    const struct thread *thread;
    TABLE_EACH(thread, &node->threads) {
        const struct section *latest = thread->open ? thread->open : thread->last;
        start = nanos_min(start, latest ? nanos_add(latest->release, 1) : TIME_NONE);
    }
    return start == TIME_NEVER ? node->watermark : nanos_max(start, node->watermark);
}

void node_interrupt(struct node *node, struct interruption interruption) {
    if (node->interruptions.count == MOST_INTERRUPTIONS) {
        /* One gap that covers the two oldest excuses at least as much as they did. */
        struct interruption *oldest = node->interruptions.items;
        oldest[1] = (struct interruption){.from = nanos_min(oldest[0].from, oldest[1].from),
                                          .until = nanos_max(oldest[0].until, oldest[1].until)};
        vector_remove(&node->interruptions, 0);
    }
    vector_push(&node->interruptions, interruption);
}

const struct interruption *node_interruption(const struct node *node, uint64_t instance_key,
                                             nanos since, nanos before) {
    VECTOR_EACH(each, &node->interruptions) {
        bool concerns = each->instance_key == DEFAULT_KEY || each->instance_key == instance_key;
        if (concerns && each->until >= since && each->from < before)
            return each;
    }
    return NULL;
}

void node_note_activity(struct node *node, const struct section *section) {
    if (section->type == EVENT_END) {
        node->busy_until = nanos_min(node->busy_until, section->release);
        return;
    }
    if (section->withdraws && node->busy_until == TIME_NEVER) /* it was released after all */
        node->busy_until = section->release;
    node->last_was_stutter = section->fields.stutter || section->release == TIME_NEVER;
    if (nanos_between(node->busy_until, section->acquire) >= SHORTEST_IDLE_SPELL) {
        if (node->idle.count == MOST_IDLE_SPELLS) {
            node->idle.count /= 2;
            memcpy(node->idle.items, node->idle.items + node->idle.count,
                   node->idle.count * sizeof *node->idle.items);
            node->idle.items[0].from = TIME_NONE; /* what is forgotten is no evidence */
        }
        vector_push(&node->idle, (struct span){node->busy_until, section->acquire});
    }
    node->busy_until = nanos_max(node->busy_until, section->release);
}

bool node_was_busy(const struct node *node, nanos since, nanos until) {
    if (node->busy_until <= since)
        return false;
    for (size_t i = node->idle.count; i-- > 0 && node->idle.items[i].until >= until;)
        if (node->idle.items[i].from <= since)
            return false;
    return true;
}
