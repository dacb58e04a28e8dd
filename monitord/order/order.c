/* Takes events in, and decides when each one's place in its node's order is known. */
#include "order/order.h"

#include "order/admit.h"
#include "order/pairing.h"
#include "order/prepare.h"

#include <inttypes.h>

enum {
    MOST_NODES = 65536,
    BATCH = 256,
    /* Live: sections kept back, for nodes not yet seen or for want of times. */
    MOST_KEPT_BACK = 1 << 18,
    /* Live: sections that wait for a slow node, before it is treated as a silent one. */
    MOST_PENDING = 1 << 21,
};

void order_init(struct order *order, const struct order_options *options, struct model *model,
                struct ledger *ledger, struct violation_sink violations) {
    *order = (struct order){.options = *options,
                            .model = model,
                            .ledger = ledger,
                            .violations = violations,
                            .held = {.limit = model_release_within(model), .ledger = ledger},
                            .first_time = TIME_NEVER,
                            .latest_time = TIME_NONE,
                            .first_arrival = TIME_NEVER,
                            .last_newcomer = TIME_NONE};
}

void order_free(struct order *order) {
    VECTOR_EACH(appointment, &order->ready)
        section_release(appointment->item);
    held_free(&order->held);
    struct node *node;
    TABLE_EACH(node, &order->nodes)
        node_free(node);
    table_free(&order->nodes);
    vector_free(&order->nodes_in_turn);
    vector_free(&order->files);
    sorter_free(&order->sorter);
    vector_free(&order->ready);
    vector_free(&order->open);
}

struct node *order_add_node(struct order *order, const struct datum *name) {
    struct node *node = node_named(name);
    node->index = order->nodes_in_turn.count;
    vector_push(&order->nodes_in_turn, node);
    table_add(&order->nodes, name_key(name), node);
    return node;
}

static struct node *find_node(struct order *order, const struct datum *name) {
    if (order->last_node && datum_identical(&order->last_node->name, name))
        return order->last_node;
    uint64_t key = name_key(name);
    struct node *node = table_find(&order->nodes, key, NULL, NULL);
    if (!node && order->nodes.count < MOST_NODES) {
        node = order_add_node(order, name);
        node->heard_at = order->last_newcomer = order->now;
    }
    return order->last_node = node;
}

static bool is_section_part(const struct event *event) {
    return event->type <= EVENT_RELEASE;
}

static enum timing timing_of(const struct event *event) {
    if (event->time != TIME_NONE)
        return TIMING_TIMES;
    return event->step.clock.kind == DATUM_NULL ? TIMING_LINES : TIMING_CLOCKS;
}

static bool check_timing(struct order *order, const struct event *event, struct error *error) {
    static const char *const has[] = {[TIMING_TIMES] = "times",
                                      [TIMING_LINES] = "neither times nor a vector clock",
                                      [TIMING_CLOCKS] = "a vector clock and no times"};
    enum timing timing = timing_of(event);
    if (!is_section_part(event)) {
        bool sets_state = event->type == EVENT_INIT || event->type == EVENT_SYNC;
        if (sets_state && order->timing == TIMING_CLOCKS && event->step.clock.kind == DATUM_NULL)
            return error_fail(error, "vector clocks order this run, so this %s needs a `clock`",
                              event_type_name(event->type));
        return true;
    }
    if (timing == TIMING_CLOCKS && event->type != EVENT_SECTION)
        return error_fail(error, "an acquire or release needs a `time`: with vector clocks alone, "
                                 "report whole sections");
    if (timing == TIMING_LINES && order->options.live)
        return error_fail(error, "this section has %s", has[timing]);
    if (order->timing == TIMING_UNDECIDED) {
        order->timing = timing;
        order->first_file = event->file;
    }
    if (timing != order->timing)
        return error_fail(error,
                          "this section has %s, but the first had %s: the two cannot be "
                          "put in one order",
                          has[timing], has[order->timing]);
    if (timing == TIMING_LINES && event->file != order->first_file)
        return error_fail(error,
                          "sections with no times are ordered by their lines, so they must "
                          "all stand in one file, but some are in %s",
                          order->first_file);
    return true;
}

static void place_at(struct section *section, nanos acquire, nanos position) {
    section->timed = false;
    section->acquire = acquire;
    section->release = section->opened = position;
}

/* Takes the reference. */
static bool prepare_and_admit(struct order *order, struct section *section, struct error *error) {
    bool is_half = section->type == EVENT_ACQUIRE || section->type == EVENT_RELEASE;
    bool fine = (is_half || prepare_step(order, section, error)) && admit(order, section, error);
    section_release(section);
    return fine;
}

static bool counts_as_section(const struct order *order, const struct event *event) {
    return event->type <= EVENT_ACQUIRE && !is_ignored(order, &event->step);
}

static bool admit_letter(struct order *order, const struct letter *letter, struct error *error) {
    const struct event *event = sorter_event(&order->sorter, letter);
    struct section *section = section_new(event, find_node(order, &event->node));
    if (!letter->timed)
        place_at(section, letter->acquire, nanos_max(letter->acquire, letter->sent));
    section->presumed = letter->presumed;
    if (letter->never_released && !order->options.live)
        section->release = TIME_NEVER;
    section->misplaced = letter->misplaced;
    order->sections_in_sorter -= counts_as_section(order, event);
    if (prepare_and_admit(order, section, error))
        return true;
    if (event->file)
        error_prefix(error, "%s:%" PRIu64 ": ", event->file, event->line);
    return false;
}

/* For events that need no pairing, and so were checked in full as they came. */
static void admit_all_kept(struct order *order) {
    struct error ignored;
    sorter_sort(&order->sorter, order->timing);
    for (const struct letter *letter; (letter = sorter_take(&order->sorter));)
        admit_letter(order, letter, &ignored);
}

static bool keep(struct order *order, const struct event *event, struct node *node,
                 struct error *error) {
    if (!check_step_fields(order, event, error))
        return false;
    sorter_add(&order->sorter, event);
    order->sections_in_sorter += counts_as_section(order, event);
    order->has_release |= event->type == EVENT_RELEASE;
    if (order->options.live && node->presence != NODE_ENDED)
        node->presence = NODE_PRESENT;
    if (order->options.live && sorter_count(&order->sorter) >= MOST_KEPT_BACK)
        admit_all_kept(order);
    return true;
}

/* Whether the event's place is known at once, as all that come will follow it. */
static bool can_admit_now(const struct order *order, const struct event *event) {
    if (order->options.live)
        return order->timing == TIMING_TIMES ||
               (order->timing == TIMING_UNDECIDED && event->time != TIME_NONE);
    /* A hole in the numbers would cast doubt on lines already checked. */
    return order->timing == TIMING_LINES && !order->sorter.numbered && event->seq == SEQ_NONE;
}

static bool nobody_is_present(const struct order *order) {
    const struct node *node;
    TABLE_EACH(node, &order->nodes)
        if (node->presence == NODE_PRESENT)
            return false;
    return true;
}

bool order_accept(struct order *order, const struct event *event, struct error *error) {
    struct node *node = find_node(order, &event->node);
    if (!node)
        return error_fail(error, "there are more than %d nodes", MOST_NODES);
    node->heard_at = order->now;
    order->first_arrival = nanos_min(order->first_arrival, order->now);
    if (!check_timing(order, event, error))
        return false;
    if (!can_admit_now(order, event))
        return keep(order, event, node, error);
    if (sorter_count(&order->sorter))
        admit_all_kept(order);
    struct section *section = section_new(event, node);
    if (order->timing == TIMING_LINES || !section->timed) {
        nanos position = order->timing == TIMING_LINES ? order->sorter.last_position += 2
                                                       : nanos_max(order->latest_time, BEFORE_ALL);
        place_at(section, position, position);
    }
    return prepare_and_admit(order, section, error);
}

void order_note_loss(struct order *order, const struct datum *name) {
    struct event gap = event_blank();
    gap.type = EVENT_GAP;
    gap.node = *name;
    gap.lost = 1;
    struct error ignored; /* only a node too many is refused, and none of its events count */
    order_accept(order, &gap, &ignored);
}

void order_note_cut_off(struct order *order, const char *file, uint64_t line) {
    /* Where lines give the order, what is missing comes after all that there is. */
    if (order->timing != TIMING_LINES)
        sorter_add_cut_off(&order->sorter, file, line);
}

void order_node_left(struct order *order, const struct datum *name, bool sent_everything) {
    struct node *node = table_find(&order->nodes, name_key(name), NULL, NULL);
    if (!node)
        return;
    node->may_go_on = false;
    if (node->presence == NODE_ENDED)
        return;
    node->presence = sent_everything ? NODE_LEFT : NODE_VANISHED;
    if (order->timing == TIMING_CLOCKS && nobody_is_present(order))
        admit_all_kept(order);
    if (sent_everything)
        abandon_open_sections(order, node);
}

static void close_order(struct order *order) {
    struct node *node;
    TABLE_EACH(node, &order->nodes) {
        abandon_open_sections(order, node);
        node->may_go_on = false;
    }
    order->closed = true;
}

void order_end_input(struct order *order) {
    order->input_ended = true;
    if (!order->options.live) {
        sorter_sort(&order->sorter, order->timing);
        return;
    }
    admit_all_kept(order);
    close_order(order);
}

bool order_admit_more(struct order *order, struct error *error) {
    for (size_t i = 0; i < BATCH && !order->closed; i++) {
        const struct letter *letter = sorter_take(&order->sorter);
        if (!letter)
            close_order(order);
        else if (!admit_letter(order, letter, error))
            return false;
    }
    return true;
}

bool order_is_silent(const struct order *order, const struct node *node) {
    return order->closed ||
           (order->options.live && order->now - node->heard_at >= order->options.lateness);
}

static bool awaits_first_nodes(const struct order *order) {
    return !order->closed && order->ready.count < MOST_KEPT_BACK &&
           nanos_between(order->first_arrival, order->now) < order->options.lateness;
}

struct watermarks order_watermarks(const struct order *order) {
    if (!order->options.live) {
        nanos reached = order->timing == TIMING_LINES ? order->sorter.last_position + 1 : TIME_NONE;
        if (order->input_ended)
            reached = nanos_add(sorter_watermark(&order->sorter), -order_margin(order));
        return (struct watermarks){reached, reached, NULL, order->latest_time};
    }
    struct watermarks marks = {TIME_NEVER, TIME_NEVER, NULL, order->latest_time};
    if (order->timing == TIMING_CLOCKS)
        return marks;
    bool all_ended = true;
    const struct node *node;
    TABLE_EACH(node, &order->nodes) {
        nanos reported = node_reported_until(node);
        all_ended &= node->presence == NODE_ENDED;
        if (reported < marks.all) {
            marks.all = reported;
            marks.slowest = node;
        }
        if (!order_is_silent(order, node))
            marks.speaking = nanos_min(marks.speaking, reported);
    }
    if (awaits_first_nodes(order))
        marks.speaking = marks.all = TIME_NONE;
    nanos silence = order->now - order->latest_arrival - order->options.lateness;
    if (marks.speaking != TIME_NEVER)
        marks.clock = marks.speaking;
    else if (silence > 0 && !all_ended && !order->closed)
        marks.clock = nanos_add(order->latest_time, silence);
    if (order->ready.count > MOST_PENDING)
        marks.speaking = nanos_max(marks.speaking, order->ready.items[MOST_PENDING / 64].time);
    return marks;
}
