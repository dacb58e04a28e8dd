#include "courier.h"

#include "collector.h"
#include "outlet.h"
#include "process.h"

#include <stdlib.h>
#include <sys/eventfd.h>

#define SWEEP_PERIOD (20 * STAMP_MILLISECOND)
#define HOST_CHECK_PERIOD (250 * STAMP_MILLISECOND)

struct courier {
    ghost_node *node;
    struct collector collector;
    struct outlet *outlet;
    stamp next_sweep;
    unsigned reported_misuses;
    bool ending; /* the run has stopped, and no sweep may follow the one that ends it */
};

struct courier *courier_new(ghost_node *node, struct trouble *trouble) {
    struct courier *courier = calloc(1, sizeof *courier);
    if (courier && collector_init(&courier->collector, node)) {
        courier->node = node;
        courier->outlet = node->options.scheme == SCHEME_FILE ? file_outlet_new(node, trouble)
                                                              : link_outlet_new(node, trouble);
        if (courier->outlet)
            return courier;
    } else {
        trouble_set(trouble, "there is no memory");
    }
    courier_free(courier);
    return NULL;
}

void courier_free(struct courier *courier) {
    if (!courier)
        return;
    if (courier->outlet)
        courier->outlet->free(courier->outlet);
    collector_free(&courier->collector);
    free(courier);
}

void courier_disown(struct courier *courier) {
    courier->outlet->disown(courier->outlet);
}

static void report_misuses(struct courier *courier) {
    unsigned news = courier->node->misuses & ~courier->reported_misuses;
    courier->reported_misuses |= news;
    for (; news; news &= news - 1)
        report(courier->node->options.name, "%s", misuse_message((enum misuse)__builtin_ctz(news)));
}

static bool has_collected_all(const struct courier *courier) {
    return courier->ending && collector_has_ended_runs(&courier->collector);
}

static bool has_delivered_journal(const struct courier *courier) {
    const struct ring *journal = &courier->node->spool.journal;
    return !courier->collector.sweeping && ring_tail(journal) == ring_head(journal);
}

static void sweep_if_due(struct courier *courier) {
    ghost_node *node = courier->node;
    struct collector *collector = &courier->collector;
    if (!collector->sweeping) {
        stamp now = stamp_now();
        bool rung = atomic_exchange(&node->rung, false);
        if (has_collected_all(courier) ||
            (!rung && now < courier->next_sweep && collector_has_ended_runs(collector)))
            return;
        courier->next_sweep = now + SWEEP_PERIOD;
    }
    collector_sweep(collector, courier->outlet->status.wants_heartbeat ||
                                   node->flush_wanted >= node->spool.header->progress.watermark);
}

/* True if it left more that could be done at once. */
static bool work(struct courier *courier) {
    const struct ring *journal = &courier->node->spool.journal;
    sweep_if_due(courier);
    uint64_t tail = ring_tail(journal);
    courier->outlet->turn(courier->outlet, has_collected_all(courier));
    report_misuses(courier);
    if (courier->collector.sweeping)
        return ring_tail(journal) != tail;
    return !collector_has_ended_runs(&courier->collector);
}

static void rest(struct courier *courier) {
    const struct outlet_status *status = &courier->outlet->status;
    stamp now = stamp_now();
    stamp until = courier->node->rung ? now : courier->next_sweep;
    if (courier->collector.sweeping || courier->ending) /* it waits for the outlet alone */
        until = now + SWEEP_PERIOD;
    until = stamp_min(until, status->next_turn);
    struct timespec timeout = {.tv_nsec = stamp_max(0, until - now)};
    struct pollfd awaited[] = {{.fd = courier->node->doorbell, .events = POLLIN}, status->awaited};
    eventfd_t rings;
    if (ppoll(awaited, 2, &timeout, NULL) > 0 && awaited[0].revents)
        eventfd_read(courier->node->doorbell, &rings);
}

/* A daemon that has never been there is not waited for, unless waiting was asked for. */
static bool must_give_up(const struct courier *courier) {
    const struct outlet_status *status = &courier->outlet->status;
    return stamp_now() >= courier->node->stop_by ||
           (status->failing && !status->was_reached && !courier->node->options.wait);
}

/* Works until all that is in the lanes now has been acknowledged, or it must give up. */
static bool deliver(struct courier *courier) {
    stamp asked = stamp_now();
    courier->node->flush_wanted = asked;
    courier->next_sweep = 0;
    for (;;) {
        bool more = work(courier);
        if (courier->ending ? has_collected_all(courier) && has_delivered_journal(courier)
                            : courier->node->acknowledged > asked)
            return true;
        if (must_give_up(courier))
            return false;
        if (!more)
            rest(courier);
    }
}

/* At exit other threads may be running, and what they do after the run's end goes unreported. If
 * they begin any section while the rest is delivered, the daemon is told that some are missing. */
static void doubt_running_threads(struct courier *courier) {
    const struct spool *spool = &courier->node->spool;
    uint64_t states = 0;
    for (size_t i = 0; i < spool_lane_count(spool); i++)
        states += spool->lanes[i]->state;
    deliver(courier);
    for (size_t i = 0; i < spool_lane_count(spool); i++)
        states -= spool->lanes[i]->state;
    if (states)
        spool->lanes[0]->lost_until = stamp_now();
}

static void stop(struct courier *courier) {
    ghost_node *node = courier->node;
    struct outlet *outlet = courier->outlet;
    if (outlet->hurry)
        outlet->hurry(outlet);
    if (node->phase == NODE_EXITING)
        doubt_running_threads(courier);
    if (!spool_stop_run(&node->spool, stamp_now() + 1))
        node->spool.lanes[0]->lost_until = stamp_now();
    courier->ending = true;
    if (!deliver(courier))
        report(node->options.name, "stopped with events that %s has not acknowledged%s",
               node->options.address, node->spool.file >= 0 ? "; the spool keeps them" : "");
    if (outlet->hang_up)
        outlet->hang_up(outlet);
}

void *courier_run(void *argument) {
    struct courier *courier = argument;
    pthread_setname_np(pthread_self(), "ghostlock");
    process_count_courier(+1);
    stamp checked = stamp_now();
    while (courier->node->phase == NODE_RUNNING) {
        if (!work(courier))
            rest(courier);
        if (stamp_now() - checked >= HOST_CHECK_PERIOD) {
            process_stop_if_deserted(courier->node);
            checked = stamp_now();
        }
    }
    stop(courier);
    process_count_courier(-1);
    courier->node->phase = NODE_STOPPED;
    return NULL;
}
