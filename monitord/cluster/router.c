#include "cluster/router.h"

#include "order/section.h"
#include "serve/arrival.h"

enum { MOST_CLOSED_THREADS = 65536, MOST_REMEMBERED_NODES = 65536 };

#define EVERYWHERE UINT32_MAX

struct known_thread {
    uint32_t holder; /* the partition that has its open acquire, or EVERYWHERE */
    /* Some partition may keep an earlier acquire, so all hear of its next acquire and release. That
     * acquire may be a repeat, which none takes. */
    bool unsure;
    struct text acquire; /* packed; empty if none is open */
};

/* One node's events. They come in stretches, within which the numbers follow on. */
struct strand {
    struct datum node;
    struct arena arena;
    size_t connections;
    bool announced, sent_everything;

    bool flowing;   /* a stretch has begun, and every partition knows where */
    bool unsettled; /* it is in the router's list */
    bool owes_time; /* the last numbered event does not show how far the node has come */
    uint64_t run;
    int64_t last_seq;
    nanos last_time, latest; /* of the last numbered event, and of any */

    bool knows_all_threads; /* one that is not in the table has no section open */
    struct table threads;
    size_t open_threads;

    int64_t told[]; /* for each partition, the last number that it can account for */
};

void router_init(struct router *router, uint32_t partitions) {
    *router = (struct router){.partitions = partitions,
                              .calls = must_zalloc(partitions * sizeof *router->calls)};
}

/* `afresh`: a run begins, so nothing is open but what the last may have left. */
static void forget_threads(struct strand *strand, bool afresh) {
    strand->knows_all_threads &= afresh && !strand->open_threads;
    struct known_thread *thread;
    TABLE_EACH(thread, &strand->threads) {
        text_free(&thread->acquire);
        free(thread);
    }
    table_free(&strand->threads);
    strand->open_threads = 0;
}

static void free_strand(struct strand *strand) {
    forget_threads(strand, false);
    arena_free(&strand->arena);
    free(strand);
}

void router_free(struct router *router) {
    struct strand *strand;
    TABLE_EACH(strand, &router->nodes)
        free_strand(strand);
    table_free(&router->nodes);
    vector_free(&router->unsettled);
    for (uint32_t i = 0; i < router->partitions; i++)
        text_free(&router->calls[i]);
    free(router->calls);
}

static struct strand *strand_of(struct router *router, const struct datum *node) {
    if (router->last_node && datum_identical(&router->last_node->node, node))
        return router->last_node;
    struct strand *strand = table_find(&router->nodes, name_key(node), NULL, NULL);
    if (!strand) {
        strand = must_zalloc(sizeof *strand + router->partitions * sizeof *strand->told);
        strand->node = datum_copy(&strand->arena, node);
        strand->last_seq = SEQ_NONE;
        strand->latest = TIME_NONE;
        strand->knows_all_threads = true;
        table_add(&router->nodes, name_key(node), strand);
    }
    return router->last_node = strand;
}

static void write_call(struct router *router, uint32_t partition, const struct call *call) {
    struct text *calls = &router->calls[partition];
    size_t before = calls->length;
    journal_write(calls, call);
    router->bytes += calls->length - before;
}

static void tell_all(struct router *router, const struct call *call) {
    for (uint32_t i = 0; i < router->partitions; i++)
        write_call(router, i, call);
}

static void send_event(struct router *router, struct strand *strand, uint32_t partition,
                       struct event *event, bool stamped) {
    if (event->seq != SEQ_NONE) {
        event->elsewhere = event->seq - 1 - strand->told[partition];
        strand->told[partition] = event->seq;
    }
    write_call(router, partition, &(struct call){CALL_EVENT, .flag = stamped, .event = event});
}

struct event event_stand_in(const struct datum *node, uint64_t run, int64_t seq, nanos time) {
    struct event event = event_blank();
    event.type = EVENT_ELSEWHERE;
    event.node = *node;
    event.run = run;
    event.seq = seq;
    event.time = time;
    return event;
}

static void settle(struct router *router, struct strand *strand) {
    struct event last =
        event_stand_in(&strand->node, strand->run, strand->last_seq, strand->last_time);
    struct event latest = event_stand_in(&strand->node, strand->run, SEQ_NONE, strand->latest);
    latest.aside = true;
    for (uint32_t i = 0; i < router->partitions; i++) {
        if (strand->last_seq != SEQ_NONE && strand->told[i] < strand->last_seq)
            send_event(router, strand, i, &last, false);
        if (strand->owes_time)
            send_event(router, strand, i, &latest, false);
    }
    strand->owes_time = false;
}

void router_settle(struct router *router) {
    VECTOR_EACH(each, &router->unsettled) {
        struct strand *strand = *each;
        settle(router, strand);
        strand->unsettled = false;
        bool has_past = !strand->knows_all_threads && router->nodes.count <= MOST_REMEMBERED_NODES;
        if (strand->announced || strand->open_threads || has_past)
            continue;
        table_remove(&router->nodes, name_key(&strand->node), strand);
        free_strand(strand);
    }
    router->unsettled.count = 0;
    router->last_node = NULL;
}

static void unsettle(struct router *router, struct strand *strand) {
    if (!strand->unsettled)
        vector_push(&router->unsettled, strand);
    strand->unsettled = true;
}

/* What comes next begins a stretch, so every partition hears of it at once. */
static void interrupt(struct router *router, struct strand *strand) {
    settle(router, strand);
    strand->flowing = false;
    unsettle(router, strand);
}

/* A repeat, a hole or a new run: the relay no longer knows what the threads have open. */
static void follow_numbers(struct router *router, struct strand *strand,
                           const struct event *event) {
    bool same_run = !event->run || event->run == strand->run;
    bool follows = event->seq == SEQ_NONE ||
                   (strand->last_seq != SEQ_NONE && event->seq - 1 == strand->last_seq);
    if (same_run && follows)
        return;
    interrupt(router, strand);
    forget_threads(strand, event->seq == SEQ_NONE ? !event->run : event->seq <= 1);
    strand->run = event->run;
    strand->last_seq = SEQ_NONE;
    strand->latest = TIME_NONE;
    for (uint32_t i = 0; i < router->partitions && event->seq != SEQ_NONE; i++)
        strand->told[i] = event->seq - 1;
}

/* Gives the other partitions the open acquire too, since the event will be paired with it there. */
static void spread_acquire(struct router *router, struct known_thread *thread,
                           const struct event *event) {
    struct unpacker packed = {.at = thread->acquire.bytes};
    packed.end = packed.at + thread->acquire.length;
    struct event copy;
    unpack_event(&packed, &copy);
    copy.aside = true;
    copy.seq = event->seq;
    for (uint32_t i = 0; i < router->partitions; i++)
        if (i != thread->holder)
            write_call(router, i, &(struct call){CALL_EVENT, .event = &copy});
    arena_free(&packed.arena);
    thread->holder = EVERYWHERE;
}

/* Where a section, an acquire or a release must go, given what its thread has open. An acquire
 * that names no instance may turn out to be of any. */
static uint32_t place_by_thread(struct router *router, struct known_thread *thread,
                                const struct event *event, uint32_t home) {
    bool unnamed = event->instance.kind == DATUM_NULL;
    bool unsure = thread && thread->unsure;
    if (!thread || !thread->acquire.length)
        return event->type == EVENT_ACQUIRE && (unnamed || unsure) ? EVERYWHERE : home;
    if (thread->holder != EVERYWHERE && event->type == EVENT_RELEASE &&
        (unnamed || thread->holder == home))
        return thread->holder;
    if (thread->holder != EVERYWHERE)
        spread_acquire(router, thread, event);
    return EVERYWHERE;
}

static void note_thread(struct strand *strand, uint64_t key, struct known_thread *thread,
                        const struct event *event, uint32_t place) {
    if (!thread && strand->knows_all_threads && event->type != EVENT_ACQUIRE)
        return;
    if (!thread) {
        table_add(&strand->threads, key, thread = must_zalloc(sizeof *thread));
        thread->unsure = !strand->knows_all_threads;
    }
    if (event->type == EVENT_RELEASE)
        thread->unsure = false;
    if (event->type != EVENT_SECTION) {
        strand->open_threads -= thread->acquire.length != 0;
        text_truncate(&thread->acquire, 0);
    }
    if (event->type == EVENT_ACQUIRE) {
        pack_event(&thread->acquire, event);
        thread->holder = place;
        strand->open_threads++;
    }
    if (strand->threads.count - strand->open_threads > MOST_CLOSED_THREADS)
        forget_threads(strand, false);
}

static nanos time_sent(const struct event *event) {
    return event->type == EVENT_SECTION ? nanos_max(event->time, event->release) : event->time;
}

static void note_progress(struct router *router, struct strand *strand, const struct event *event,
                          bool all_know) {
    nanos sent = time_sent(event);
    if (event->seq != SEQ_NONE) {
        strand->last_seq = event->seq;
        strand->last_time = sent;
    }
    strand->owes_time |= event->seq == SEQ_NONE ? !all_know : sent < strand->latest;
    strand->latest = nanos_max(strand->latest, sent);
    /* A tick starts no run, so it leaves a stretch to be begun by what follows. */
    strand->flowing |= event->type != EVENT_TICK;
    unsettle(router, strand);
}

/* The first event of a stretch shows each partition whether something is missing before it. */
static void begin_stretch(struct router *router, struct strand *strand, const struct event *event,
                          uint32_t place) {
    struct event first = event_stand_in(&strand->node, strand->run, event->seq, time_sent(event));
    first.unknown = event->type == EVENT_SYNC;
    for (uint32_t i = 0; i < router->partitions; i++)
        if (i != place)
            send_event(router, strand, i, &first, false);
}

static void route_event(struct router *router, struct strand *strand, const struct call *call) {
    struct event event = *call->event;
    bool breaks_off = event.type == EVENT_GAP || event.type == EVENT_END;
    follow_numbers(router, strand, &event);
    if (breaks_off)
        settle(router, strand);
    uint32_t home = partition_of(name_key(&event.instance), router->partitions);
    uint32_t place = concerns_an_instance(&event) ? home : EVERYWHERE;
    bool unpaired = false; /* a release whose acquire went by another way */
    if (event.type <= EVENT_RELEASE) {
        uint64_t key = name_key(&event.thread);
        struct known_thread *thread = table_find(&strand->threads, key, NULL, NULL);
        bool unknown = !thread && !strand->knows_all_threads;
        bool unsure = unknown || (thread && thread->unsure);
        place = unknown ? EVERYWHERE : place_by_thread(router, thread, &event, home);
        unpaired = unsure && event.type == EVENT_RELEASE;
        place = unpaired ? EVERYWHERE : place;
        note_thread(strand, key, thread, &event, place);
    }
    if (place != EVERYWHERE) {
        if (!strand->flowing)
            begin_stretch(router, strand, &event, place);
        send_event(router, strand, place, &event, call->flag);
    }
    for (uint32_t i = 0; place == EVERYWHERE && i < router->partitions; i++) {
        event.aside = unpaired && (i != home || event.instance.kind == DATUM_NULL);
        send_event(router, strand, i, &event, call->flag);
    }
    note_progress(router, strand, &event, place == EVERYWHERE);
    if (breaks_off)
        interrupt(router, strand);
    if (event.type == EVENT_END)
        forget_threads(strand, event.seq == SEQ_NONE);
}

static void announce(struct router *router, struct strand *strand, bool loss_shows) {
    tell_all(router, &(struct call){CALL_JOIN, .flag = loss_shows, .who = strand->node});
    strand->announced = true;
    strand->sent_everything = false;
}

static void leave(struct router *router, struct strand *strand, bool sent_everything) {
    strand->sent_everything |= sent_everything;
    if (--strand->connections)
        return;
    interrupt(router, strand);
    tell_all(router,
             &(struct call){CALL_LEAVE, .flag = strand->sent_everything, .who = strand->node});
    strand->announced = false;
    /* The engines have given up its open sections, so the next acquire is none too many. */
    if (strand->sent_everything && strand->open_threads)
        forget_threads(strand, false);
}

void router_take(struct router *router, const struct call *call) {
    struct strand *strand;
    switch (call->type) {
    case CALL_EVENT:
        strand = strand_of(router, &call->event->node);
        if (!strand->announced) /* a JSON connection joins after its first event */
            announce(router, strand, call->event->seq != SEQ_NONE);
        route_event(router, strand, call);
        break;
    case CALL_JOIN:
        strand = strand_of(router, &call->who);
        strand->connections++;
        announce(router, strand, call->flag);
        break;
    case CALL_LEAVE:
        leave(router, strand_of(router, &call->who), call->flag);
        break;
    case CALL_CONTEST:
        write_call(router, partition_of(name_key(&call->who), router->partitions), call);
        break;
    default:
        if (call->type == CALL_SKIP && call->flag)
            interrupt(router, strand_of(router, &call->who));
        tell_all(router, call);
    }
}
