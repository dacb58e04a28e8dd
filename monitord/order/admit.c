#include "order/admit.h"

#include "order/pairing.h"

#include <inttypes.h>

enum { MOST_EARLIER_RUNS = 32 };

static void warn_of_gap(struct order *order, const struct section *gap, const char *how) {
    struct finding *warning = section_finding(gap, FINDING_INCONCLUSIVE, "gap");
    const char *who = gap->node->label;
    if (gap->lost > 0)
        finding_say(warning, "%s lost %" PRId64 " event%s%s", who, gap->lost,
                    gap->lost == 1 ? "" : "s", how);
    else
        finding_say(warning, "%s may have lost events%s", who, how);
    finding_set(warning, "cause", datum_literal("lost events"));
    finding_set(warning, "advice",
                datum_literal("No violation can be proved, and obligations are suspended, until an "
                              "init, a sync or a snapshot of every variable."));
    finding_release(ledger_raise_or_count(order->ledger, warning, 0));
    order->has_warned_of_gap = true;
}

/* Turns the event into a span that covers every place where the lost events could stand. */
static void open_gap(struct order *order, struct section *gap, nanos from) {
    struct node *node = gap->node;
    gap->acquire = order->timing == TIMING_CLOCKS ? TIME_NONE : nanos_min(from, gap->release);
    node->gap_count++;
    node->last_gap_from = gap->acquire;
    node_interrupt(node,
                   (struct interruption){gap->acquire, gap->release, gap->instance_key, false});
    if (!gap->presumed)
        held_excuse_node(&order->held, node);
    order->lost += (uint64_t)gap->lost;
    if (gap->instance_key == DEFAULT_KEY || !order_is_foreign(order, gap))
        order_schedule(order, ERRAND_GAP, nanos_add(gap->acquire, -order_margin(order)), gap);
}

/* A partition sees only some of a node's threads, and the loss may be of one that lags behind. */
static nanos loss_start(const struct order *order, const struct node *node) {
    return order->options.partitions > 1 ? node->watermark : node_loss_start(node);
}

/* An event that nobody sent, which the given one implies. */
static struct section *implied_event(struct order *order, const struct section *by,
                                     enum event_type type, nanos time) {
    struct event event = event_blank();
    event.type = type;
    event.time = time;
    event.file = by->file;
    event.line = by->line;
    struct section *implied = section_new(&event, by->node);
    implied->timed = by->timed;
    implied->serial = ++order->last_serial;
    return implied;
}

/* With no `how`, the gap is no news, and shows only if some failure may be its doing. */
static void imply_gap(struct order *order, const struct section *by, int64_t lost,
                      const char *how) {
    nanos until = section_sent(by);
    if (order->timing == TIMING_CLOCKS && by->type != EVENT_INIT && by->type != EVENT_SYNC)
        until = by->type == EVENT_SECTION ? nanos_add(until, 1) : TIME_NEVER;
    struct section *gap = implied_event(order, by, EVENT_GAP, until);
    gap->lost = how ? lost : 0;
    if (how)
        warn_of_gap(order, gap, how);
    open_gap(order, gap, loss_start(order, by->node));
    section_release(gap);
}

static void report_gap(struct order *order, struct section *gap) {
    if (!gap->presumed)
        warn_of_gap(order, gap, "");
    open_gap(order, gap,
             order->timing == TIMING_LINES ? gap->release : loss_start(order, gap->node));
    if (order->options.live && !gap->timed && gap->instance_key == DEFAULT_KEY)
        gap->node->gap_has_no_end = true;
}

/* A gap with no time lasts until the node's next event that has one. */
static void end_untimed_gap(struct order *order, const struct section *next) {
    struct section *rest = implied_event(order, next, EVENT_GAP, nanos_add(next->acquire, -1));
    open_gap(order, rest, next->node->last_gap_from);
    section_release(rest);
    next->node->gap_has_no_end = false;
}

static void end_run(struct order *order, struct section *end) {
    struct node *node = end->node;
    abandon_open_sections(order, node);
    held_close_node(&order->held, node, end->release);
    node_interrupt(node, (struct interruption){end->release, end->release, DEFAULT_KEY, true});
    order_schedule(order, ERRAND_PART, end->release, end);
    node->presence = NODE_ENDED;
    node->may_go_on = order->options.live && end->run;
}

static struct earlier_run *earlier_run_of(const struct section *event) {
    VECTOR_EACH(earlier, &event->node->earlier_runs)
        if (earlier->run == event->run)
            return earlier;
    return NULL;
}

static bool is_repeat(const struct node *node, const struct section *event) {
    if (event->run && event->run != node->run) {
        const struct earlier_run *earlier = earlier_run_of(event);
        bool adds_nothing = event->type == EVENT_TICK || event->type == EVENT_END;
        return earlier &&
               (adds_nothing || (event->seq != SEQ_NONE && event->seq <= earlier->last_seq));
    }
    if (event->seq == SEQ_NONE)
        return false;
    /* With no run to tell by, an old number at a new time is the start of a new run. */
    bool starts_afresh = !event->run && (event->timed ? section_sent(event) > node->latest
                                                      : node->presence == NODE_ENDED);
    return event->seq <= node->last_seq && !starts_afresh;
}

static bool starts_new_run(const struct node *node, const struct section *event) {
    if (event->run && node->run)
        return event->run != node->run && !earlier_run_of(event);
    if (node->presence == NODE_ENDED)
        return event->type != EVENT_END && event->type != EVENT_TICK && !event->presumed &&
               !(event->type == EVENT_ELSEWHERE && event->aside);
    return event->seq != SEQ_NONE && event->seq <= node->last_seq;
}

static void start_new_run(struct order *order, const struct section *first) {
    struct node *node = first->node;
    if (node->presence != NODE_ENDED) {
        if (order->options.live && first->run && node->presence != NODE_LEFT)
            imply_gap(order, first, 0, ": it started again without having ended");
        struct section *end =
            implied_event(order, first, EVENT_END, nanos_min(node->latest, first->acquire));
        end_run(order, end);
        section_release(end);
    }
    node->presence = NODE_PRESENT;
    if (node->earlier_runs.count == MOST_EARLIER_RUNS)
        vector_remove(&node->earlier_runs, 0);
    if (node->run && node->run != first->run)
        vector_push(&node->earlier_runs, (struct earlier_run){node->run, node->last_seq});
    node->run = first->run;
    node->last_seq = SEQ_NONE;
}

/* Numbers start at 0 or at 1. */
static void follow_numbers(struct order *order, const struct section *event) {
    struct node *node = event->node;
    struct earlier_run *earlier = event->run == node->run ? NULL : earlier_run_of(event);
    if (earlier) {
        earlier->last_seq = event->seq == SEQ_NONE ? earlier->last_seq : event->seq;
        return;
    }
    node->run = event->run ? event->run : node->run;
    if (event->seq == SEQ_NONE)
        return;
    int64_t missing =
        event->seq - event->elsewhere - 1 - (node->last_seq == SEQ_NONE ? 0 : node->last_seq);
    bool owned_up = event->type == EVENT_GAP && event->instance_key == DEFAULT_KEY;
    bool is_sync = event->type == EVENT_SYNC || (event->type == EVENT_ELSEWHERE && event->unknown);
    bool joins_mid_run = node->last_seq == SEQ_NONE && is_sync;
    if (missing > node->gap_just_reported && !owned_up)
        imply_gap(order, event, missing, joins_mid_run ? NULL : ": its numbers skip them");
    else if (missing > 0)
        node->gap_just_reported -=
            missing < node->gap_just_reported ? missing : node->gap_just_reported;
    node->last_seq = event->seq;
}

static void note_time(struct order *order, struct section *event) {
    struct node *node = event->node;
    node->latest = nanos_max(node->latest, section_sent(event));
    /* With room to spare, since every search must redraw its overlaps when this grows. */
    if (event->clock_error > order->largest_clock_error)
        order->largest_clock_error = nanos_add(event->clock_error, event->clock_error / 2);
    if (!event->timed)
        return;
    order->first_time = nanos_min(order->first_time, event->acquire);
    if (section_sent(event) > order->latest_time) {
        order->latest_time = section_sent(event);
        order->latest_arrival = order->now;
    }
    if (event->type == EVENT_TICK) {
        node->has_ticked = true;
        node->watermark = nanos_max(node->watermark, event->release);
    } else if (order->options.live && !node->has_ticked) {
        node_imply_watermark(node, order->now, order->options.lateness);
    }
}

static bool route(struct order *order, struct section *event, struct error *error) {
    switch (event->type) {
    case EVENT_SECTION:
        pair_whole(order, event);
        break;
    case EVENT_ACQUIRE:
        return pair_acquire(order, event, error);
    case EVENT_RELEASE:
        return pair_release(order, event, error);
    case EVENT_INIT:
    case EVENT_SYNC:
        order_schedule(order, ERRAND_SECTION, event->acquire, event);
        break;
    case EVENT_TAKE:
        order_schedule(order, ERRAND_TAKE, event->release, event);
        break;
    case EVENT_GIVE:
    case EVENT_DROP:
        order_schedule(order, ERRAND_PART, event->release, event);
        break;
    case EVENT_GAP:
        report_gap(order, event);
        break;
    case EVENT_END:
        end_run(order, event);
        break;
    case EVENT_TICK:
    case EVENT_ELSEWHERE:
        break;
    }
    return true;
}

bool admit(struct order *order, struct section *event, struct error *error) {
    struct node *node = event->node;
    if (is_repeat(node, event))
        return true;
    if (event->aside && event->type == EVENT_ACQUIRE)
        event->seq = SEQ_NONE;
    if (starts_new_run(node, event))
        start_new_run(order, event);
    if (node->presence != NODE_ENDED && order->timing != TIMING_CLOCKS)
        node->presence = NODE_PRESENT;
    if (event->type == EVENT_GAP)
        node->gap_just_reported = nanos_add(node->gap_just_reported, event->lost);
    follow_numbers(order, event);
    if (node->gap_has_no_end && event->timed)
        end_untimed_gap(order, event);
    if (event->type != EVENT_TICK && event->type != EVENT_GAP)
        node->gap_just_reported = 0;
    event->serial = ++order->last_serial;
    note_time(order, event);
    return route(order, event, error);
}
