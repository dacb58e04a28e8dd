/* What is known of one node: how far it has reported, what it has lost, and when it was busy. */
#pragma once

#include "base/table.h"
#include "order/section.h"

enum presence {
    NODE_PRESENT,
    NODE_LEFT,     /* it sent everything, and closed its connection */
    NODE_VANISHED, /* its connection closed, perhaps with events unsent */
    NODE_ENDED,
};

/* A span in which the node's record breaks off: it lost events, or it ended. */
struct interruption {
    nanos from, until;
    uint64_t instance_key; /* DEFAULT_KEY: of any instance */
    bool is_end;
};

struct span {
    nanos from, until;
};

struct earlier_run {
    uint64_t run;
    int64_t last_seq;
};

struct thread {
    uint64_t key;
    struct section *open;      /* an acquire that awaits its release */
    struct section *abandoned; /* one that was open when the node's connection closed */
    struct section *last;      /* its latest section with a known outcome */
    uint64_t gaps_seen;        /* the node's count of gaps at this thread's last event */
};

struct node {
    struct datum name;
    const char *label; /* "node a" */
    size_t index;      /* in the order of first appearance */
    bool is_environment;
    enum presence presence;
    /* Its run has ended, but its connection is open: a restarted node sends its next run on it. */
    bool may_go_on;

    uint64_t run;
    int64_t last_seq;
    VECTOR(struct earlier_run) earlier_runs; /* the latest few, whose events may be sent again */
    nanos latest;                            /* the latest time that it has sent */
    nanos watermark;                         /* it has sent every acquire and release before this */
    nanos heard_at;                          /* by the daemon's clock */
    bool has_ticked;
    VECTOR(struct span)
    progress; /* of a node with no ticks: by arrival `from`, it reached `until` */

    struct table threads;
    size_t threads_after_sweep;
    uint64_t gap_count;
    nanos last_gap_from;
    bool gap_has_no_end;
    int64_t gap_just_reported;                 /* lost, by its latest gaps, and not yet skipped */
    VECTOR(struct interruption) interruptions; /* oldest first */

    nanos busy_until;
    VECTOR(struct span) idle; /* the latest spells with no section open */
    bool last_was_stutter;

    struct arena arena;
};

struct node *node_named(const struct datum *name);
void node_free(struct node *node);

/* The thread is valid until the next call. */
struct thread *node_thread(struct node *node, uint64_t key);

/* A node that sends no ticks is taken to have sent all before the times that it had reached
 * `lateness` ago. */
void node_imply_watermark(struct node *node, nanos now, nanos lateness);
/* The time before which nothing more is awaited from it. */
static inline nanos node_reported_until(const struct node *node) {
    bool is_over =
        node->presence == NODE_LEFT || (node->presence == NODE_ENDED && !node->may_go_on);
    return is_over ? TIME_NEVER : node->watermark;
}

/* The earliest that an event which it has lost just now could have begun. */
nanos node_loss_start(const struct node *node);
void node_interrupt(struct node *node, struct interruption interruption);
/* The first interruption for the instance that ends at or after `since` and starts before
 * `before`, or NULL. */
const struct interruption *node_interruption(const struct node *node, uint64_t instance_key,
                                             nanos since, nanos before);

/* Sections must be given in the order of their acquires. */
void node_note_activity(struct node *node, const struct section *section);
/* Whether it had a section open strictly between the two times. */
bool node_was_busy(const struct node *node, nanos since, nanos until);
