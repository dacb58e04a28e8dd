/* The order stage. Events come in as nodes sent them; whole sections go out in the order of their
 * acquires, once no node that is speaking can still send an earlier one. On the way repeats are
 * dropped, losses become gaps, and acquires meet their releases. */
#pragma once

#include "order/agenda.h"
#include "order/blame.h"
#include "order/held.h"
#include "order/node.h"
#include "order/sorter.h"

typedef VECTOR(struct section *) section_list;

struct open_section {
    struct section *acquire; /* its thread holds the reference */
    nanos arrived_at;        /* by the daemon's clock */
};

struct order_options {
    bool live;
    nanos skew, lateness;
    uint32_t partition, partitions; /* as the engine's */
};

struct order {
    struct order_options options;
    struct model *model;
    struct ledger *ledger;
    struct violation_sink violations;

    struct table nodes;
    VECTOR(struct node *) nodes_in_turn;
    VECTOR(const char *) files; /* those that archives have referred to */
    struct node *last_node;     /* events come in bursts from one node */

    enum timing timing;
    const char *first_file;
    struct sorter sorter; /* events kept as they came, until their order can be known */
    uint64_t sections_in_sorter;
    bool has_release; /* even with no acquire, that gives something to judge */

    agenda ready;
    VECTOR(struct open_section) open;
    struct held held;
    uint64_t last_serial, sections, lost;
    bool has_warned_of_gap;
    nanos largest_clock_error;
    nanos first_time, latest_time;
    bool input_ended;
    bool closed; /* and every event has been admitted */

    /* By the daemon's clock. */
    nanos now, first_arrival, latest_arrival, last_newcomer;
};

void order_init(struct order *order, const struct order_options *options, struct model *model,
                struct ledger *ledger, struct violation_sink violations);
void order_free(struct order *order);
/* The name is new. */
struct node *order_add_node(struct order *order, const struct datum *name);

/* The error names no place, unless it concerns an earlier event. */
bool order_accept(struct order *order, const struct event *event, struct error *error);
/* The node may have lost one event just now. */
void order_note_loss(struct order *order, const struct datum *name);
/* On files: the one being read is cut off at that line. */
void order_note_cut_off(struct order *order, const char *file, uint64_t line);
void order_node_left(struct order *order, const struct datum *name, bool sent_everything);
/* No more events will come. On files, order_admit_more then admits them, a batch at a time; once
 * it has admitted the last, what is still open gets an unknown outcome. Its error names its place.
 */
void order_end_input(struct order *order);
bool order_admit_more(struct order *order, struct error *error);

/* How far the nodes have reported. */
struct watermarks {
    nanos speaking;             /* every node that is not silent has sent all before this */
    nanos all;                  /* every known node has */
    const struct node *slowest; /* the one that holds `all` back, or NULL */
    nanos clock;                /* event time now; in silence it runs on with the daemon's clock */
};

struct watermarks order_watermarks(const struct order *order);
bool order_is_silent(const struct order *order, const struct node *node);

/* Whether the event's instance is another partition's to check. */
static inline bool order_is_foreign(const struct order *order, const struct section *event) {
    const struct order_options *options = &order->options;
    return options->partitions &&
           partition_of(event->instance_key, options->partitions) != options->partition;
}

/* How far before its acquire a section can reach, given every clock's doubt. */
static inline nanos order_skew(const struct order *order) {
    return order->timing <= TIMING_TIMES ? order->options.skew : 0;
}

static inline nanos order_margin(const struct order *order) {
    return nanos_add(order_skew(order),
                     nanos_add(order->largest_clock_error, order->largest_clock_error));
}

/* What an appointment in `ready` is for. At one instant they go in this order, which is the one
 * that the guard rules can least object to. Its item is a section, whose reference it holds. */
enum errand { ERRAND_GAP, ERRAND_TAKE, ERRAND_SECTION, ERRAND_OPEN_GUARDS, ERRAND_PART };

enum { ERRAND_SHIFT = 60 };

static inline void order_schedule(struct order *order, enum errand errand, nanos time,
                                  struct section *section) {
    uint64_t rank = (uint64_t)errand << ERRAND_SHIFT | section->serial;
    agenda_add(&order->ready, (struct appointment){time, rank, section_retain(section)});
}

static inline enum errand appointment_errand(const struct appointment *appointment) {
    return (enum errand)(appointment->rank >> ERRAND_SHIFT);
}
