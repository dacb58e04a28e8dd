#include "export/reel.h"

#include "base/hash.h"
#include "engine/recount.h"
#include "order/section.h"
#include "store/archive.h"

/* What the last event of a node or a thread leaves for its next. */
struct strand {
    struct numbering *numbering;
    size_t open; /* a thread's acquire, as its frame's index plus one */
    bool has_ended;
};

struct loading {
    struct reel *reel;
    const struct reel_source *source;
    struct table strands;
    struct arena arena;
    VECTOR(struct datum) file_nodes; /* those that the current file names */
    uint64_t line;
    nanos latest; /* in the current file */
    bool has_begun;
};

enum strand_kind { OF_THREAD, OF_RUN, OF_NODE_IN_FILE };

static struct strand *strand_of(struct loading *loading, enum strand_kind kind,
                                const struct datum *node, uint64_t which) {
    uint64_t hash = hash_pair(hash_pair(name_key(node), which), kind);
    struct strand *strand = table_find(&loading->strands, hash, NULL, NULL);
    if (strand)
        return strand;
    table_add(&loading->strands, hash, strand = arena_zalloc(&loading->arena, sizeof *strand));
    if (kind == OF_NODE_IN_FILE)
        vector_push(&loading->file_nodes, datum_copy(&loading->arena, node));
    return strand;
}

static struct numbering *begin_numbering(struct reel *reel, int64_t floor, nanos latest) {
    struct numbering numbering = {.floor = floor, .last = floor, .latest = latest};
    vector_push(&reel->numberings, arena_copy(&reel->arena, &numbering, sizeof numbering));
    return vector_last(&reel->numberings);
}

static void take_number(void *context, const struct datum *node, uint64_t run, int64_t seq,
                        nanos latest) {
    struct loading *loading = context;
    strand_of(loading, OF_RUN, node, run)->numbering = begin_numbering(loading->reel, seq, latest);
}

/* With no run to tell by, an old number at a new time is the start of a new run. */
static void follow_numbers(struct loading *loading, const struct event *event,
                           struct frame *frame) {
    struct strand *strand = strand_of(loading, OF_RUN, &event->node, event->run);
    struct numbering *numbering = strand->numbering;
    nanos sent = nanos_max(event->time, event->release);
    if (!numbering || (!event->run && event->seq <= numbering->last && sent > numbering->latest))
        numbering = strand->numbering = begin_numbering(loading->reel, SEQ_NONE, TIME_NONE);
    frame->numbering = numbering;
    frame->refused = event->seq <= numbering->floor ||
                     (!frame->line && event->time != TIME_NONE && event->seq <= numbering->last);
    numbering->last = nanos_max(numbering->last, event->seq);
    numbering->latest = nanos_max(numbering->latest, sent);
}

/* Halves that do not pair up are faults of the thread, which concern every instance. */
static void pair_up(struct loading *loading, const struct event *event, struct frame *frame) {
    struct reel *reel = loading->reel;
    struct strand *thread = strand_of(loading, OF_THREAD, &event->node, name_key(&event->thread));
    struct frame *acquire = thread->open ? &reel->frames.items[thread->open - 1] : NULL;
    if (event->type == EVENT_RELEASE && acquire && acquire->start <= frame->start) {
        if (event->instance.kind == DATUM_NULL)
            frame->instance_key = acquire->instance_key;
        acquire->instance_key = frame->instance_key;
        acquire->end = frame->end;
        frame->start = acquire->start;
        frame->concerns_all = acquire->concerns_all;
        thread->open = 0;
    } else if (event->type == EVENT_RELEASE) {
        frame->concerns_all = true;
    } else if (event->type == EVENT_ACQUIRE) {
        frame->end = TIME_NEVER;
        thread->open = reel->frames.count + 1;
    }
}

static void take_event(void *context, const struct event *event) {
    struct loading *loading = context;
    struct reel *reel = loading->reel;
    bool timed = event->time != TIME_NONE, is_section = event->type == EVENT_SECTION;
    loading->latest = nanos_max(loading->latest, nanos_max(event->time, event->release));
    struct frame frame = {.offset = reel->packed.length,
                          .type = event->type,
                          .file = (uint32_t)reel->files.count - 1,
                          .line = loading->line,
                          .start = timed ? event->time : loading->latest,
                          .file_time = loading->latest,
                          .instance_key = name_key(&event->instance),
                          .seq = event->seq,
                          .timed = timed,
                          .concerns_all = event->type >= EVENT_TICK};
    frame.end = !is_section || !timed ? frame.start : event->release;
    if (is_section && timed && event->release == TIME_NONE)
        frame.end = TIME_NEVER;
    reel->has_times |= timed && event->type <= EVENT_RELEASE;
    reel->has_clocks |= event->step.clock.kind != DATUM_NULL;
    reel->largest_clock_error = nanos_max(reel->largest_clock_error, event->clock_error);
    if (event->seq != SEQ_NONE)
        follow_numbers(loading, event, &frame);
    if (!frame.refused && (event->type == EVENT_ACQUIRE || event->type == EVENT_RELEASE))
        pair_up(loading, event, &frame);
    if (frame.line)
        strand_of(loading, OF_NODE_IN_FILE, &event->node, frame.file)->has_ended =
            event->type == EVENT_END;
    pack_event(&reel->packed, event);
    vector_push(&reel->frames, frame);
}

static void take_gap(struct loading *loading, const struct datum *node, int64_t lost) {
    struct event gap = event_blank();
    gap.type = EVENT_GAP;
    gap.node = *node;
    gap.lost = lost;
    take_event(loading, &gap);
}

/* Where lines give the order, what is missing comes after all that there is. */
static void take_cut_off(struct loading *loading) {
    const struct reel *reel = loading->reel;
    for (size_t i = 0; (reel->has_times || reel->has_clocks) && i < loading->file_nodes.count;
         i++) {
        const struct datum *node = &loading->file_nodes.items[i];
        if (!strand_of(loading, OF_NODE_IN_FILE, node, reel->files.count - 1)->has_ended)
            take_gap(loading, node, 0);
    }
}

static void take_place(struct loading *loading, const struct call *call) {
    loading->line = (uint64_t)call->number;
    if (call->text.kind != DATUM_STRING)
        return;
    vector_push(&loading->reel->files, arena_strdup(&loading->reel->arena, call->text.string));
    loading->file_nodes.count = 0;
    loading->latest = TIME_NONE;
}

static void ignore_finding(void *context, struct finding *finding) {
    (void)context, (void)finding;
}

static bool take_checkpoint(struct loading *loading, const struct datum *bytes,
                            struct error *error) {
    const struct reel_source *source = loading->source;
    struct engine_options options = source->evidence->segments.items[source->first].options;
    options.live = options.keep_going = true;
    struct ledger ledger = {.listener = ignore_finding};
    struct engine *engine = engine_new(source->model, &options, &ledger, error);
    struct recount recount = {datum_get(&source->evidence->finding, "instance"), source->choice,
                              take_event, take_number, loading};
    bool restored = engine &&
                    (bytes->kind == DATUM_STRING || error_fail(error, "a checkpoint is damaged")) &&
                    engine_restore(engine, bytes->string, bytes->count, error);
    if (restored)
        loading->reel->choices = engine_recount(engine, &recount);
    engine_free(engine);
    ledger_free(&ledger);
    return restored;
}

static bool take_call(void *context, const struct call *call, struct error *error) {
    struct loading *loading = context;
    bool is_first = !loading->has_begun;
    loading->has_begun = true;
    if (call->type == CALL_RESTORE && is_first)
        return take_checkpoint(loading, &call->text, error);
    if (call->type == CALL_EVENT)
        take_event(loading, call->event);
    else if (call->type == CALL_SKIP && call->flag)
        take_gap(loading, &call->who, 1);
    else if (call->type == CALL_PLACE)
        take_place(loading, call);
    else if (call->type == CALL_CUT_OFF)
        take_cut_off(loading);
    return true;
}

/* An event with no time stands after all that came before it in its file, and still will. */
static int by_file_time(const void *first, const void *second) {
    const struct frame *a = first, *b = second;
    if (a->file_time != b->file_time)
        return a->file_time < b->file_time ? -1 : 1;
    return (a->offset > b->offset) - (a->offset < b->offset);
}

/* A take with no time may have come as late as the event that it leads up to. */
static void merge_files(struct reel *reel) {
    for (size_t i = reel->frames.count - 1; i-- > 0;) {
        struct frame *frame = &reel->frames.items[i];
        if (frame->type == EVENT_TAKE && !frame->timed && frame[1].file == frame->file)
            frame->file_time = frame[1].file_time;
    }
    qsort(reel->frames.items, reel->frames.count, sizeof(struct frame), by_file_time);
}

bool reel_load(struct reel *reel, const struct reel_source *source, struct error *error) {
    enum { MOST_LATER_SEGMENTS = 8 };
    const struct evidence *evidence = source->evidence;
    *reel = (struct reel){.choices = 1};
    vector_push(&reel->files, "");
    struct loading loading = {.reel = reel, .source = source, .latest = TIME_NONE};
    bool worked = true;
    for (size_t i = source->first; worked && i < evidence->segments.count; i++) {
        if (i > evidence->own &&
            (loading.latest >= source->until || i > evidence->own + MOST_LATER_SEGMENTS))
            break;
        worked =
            archive_replay(source->db, evidence->segments.items[i].id, take_call, &loading, error);
        loading.has_begun = true;
    }
    if (reel->files.count > 2 && reel->frames.count)
        merge_files(reel);
    table_free(&loading.strands);
    vector_free(&loading.file_nodes);
    arena_free(&loading.arena);
    return worked;
}

void reel_free(struct reel *reel) {
    VECTOR_EACH(numbering, &reel->numberings)
        vector_free(&(*numbering)->left_out);
    vector_free(&reel->numberings);
    vector_free(&reel->frames);
    vector_free(&reel->files);
    text_free(&reel->packed);
    arena_free(&reel->arena);
}
