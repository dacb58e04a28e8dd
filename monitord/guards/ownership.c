/* Judges each new tenure against the others of its guard. */
#include "guards/tenure.h"

static bool has_clock(const struct section *event) {
    return event && !event->timed && event->fields.clock.kind != DATUM_NULL;
}

static bool can_precede(const struct guards *guards, const struct tenure *a,
                        const struct tenure *b) {
    if (guards->order->timing == TIMING_CLOCKS && has_clock(a->last) && has_clock(b->first) &&
        section_precedes(b->first, a->last, 0))
        return false;
    return a->until != TIME_NEVER &&
           a->until <= nanos_add(b->from, guard_skew(guards, a->first, b->first));
}

/* Whether, after `given`, the guard could have come to count as never dispensed before `tenure`. */
static bool may_be_freed(const struct guards *guards, const struct guard *guard,
                         const struct tenure *given, const struct tenure *tenure) {
    VECTOR_EACH(between, &guard->tenures)
        if (between != tenure && between->end >= END_WITH_NODE &&
            can_precede(guards, given, between) && can_precede(guards, between, tenure))
            return true;
    return false;
}

static bool rules_out(const struct guards *guards, const struct guard *guard,
                      const struct tenure *other, const struct tenure *tenure) {
    if (other == tenure || other->doubtful || other->start == START_UNOWNED ||
        can_precede(guards, tenure, other))
        return false;
    if (other->end == END_DROPPED || !can_precede(guards, other, tenure))
        return true;
    return tenure->start == START_OPENED && other->end == END_GIVEN &&
           !may_be_freed(guards, guard, other, tenure);
}

/* The latest tenure that leaves this one no innocent reading, or NULL. Of two that are both still
 * to be judged, the later is the one at fault. */
static const struct tenure *find_obstacle(const struct guards *guards, const struct guard *guard,
                                          const struct tenure *tenure) {
    for (size_t i = guard->tenures.count; i-- > 0;) {
        const struct tenure *other = &guard->tenures.items[i];
        if (!(other->unjudged && other > tenure) && rules_out(guards, guard, other, tenure))
            return other;
    }
    return NULL;
}

static const char *deed(const struct section *event) {
    switch (event->type) {
    case EVENT_TAKE:
        return "took";
    case EVENT_GIVE:
        return "gave back";
    case EVENT_DROP:
        return "dropped";
    default:
        return "opened";
    }
}

static const char *why_not(const struct guards *guards, const struct tenure *tenure,
                           const struct tenure *obstacle, struct arena *arena) {
    if (!obstacle)
        return "which it does not own";
    bool own = obstacle->first->node == tenure->first->node;
    const char *who = own ? "it" : obstacle->first->node->label;
    if (!can_precede(guards, obstacle, tenure))
        return arena_printf(arena, "which %s %s", who, own ? "already owns" : "owns");
    if (obstacle->end == END_DROPPED)
        return arena_printf(arena, "which %s had dropped for good", who);
    return arena_printf(arena, "which %s had given back: it must be taken first", who);
}

static void describe(const struct guards *guards, const struct guard *guard,
                     const struct tenure *tenure, const struct tenure *obstacle,
                     struct finding *finding) {
    struct arena *arena = &finding->arena;
    finding_say(finding, "%s %s the guard %s, %s", section_author(tenure->first, arena),
                deed(tenure->first), datum_brief(&guard->name, arena),
                why_not(guards, tenure, obstacle, arena));
    if (obstacle)
        blame_other(finding, can_precede(guards, obstacle, tenure) && obstacle->last
                                 ? obstacle->last
                                 : obstacle->first);
}

static void warn_undecided(struct guards *guards, const struct guard *guard, struct tenure *tenure,
                           const struct tenure *obstacle, const struct node *silent) {
    if (tenure->undecided)
        return;
    struct finding *warning = guard_violation(tenure->first, &guard->name);
    warning->kind = FINDING_INCONCLUSIVE;
    describe(guards, guard, tenure, obstacle, warning);
    finding_say(warning, "%s; but %s is silent, and what it has not sent may explain that",
                warning->message, silent->label);
    finding_set(warning, "cause", datum_literal("silent node"));
    tenure->undecided = ledger_raise_or_count(guards->order->ledger, warning, 0);
}

static void close_undecided(struct guards *guards, struct tenure *tenure) {
    if (tenure->undecided && tenure->undecided->status == STATUS_OPEN) {
        tenure->undecided->status = STATUS_RESOLVED;
        ledger_update(guards->order->ledger, tenure->undecided);
    }
}

/* The time by which the node must have reported, for any tenure's end to be known in time. */
static nanos due_time(const struct guards *guards, struct guard *guard,
                      const struct tenure *tenure) {
    nanos due = tenure->from;
    VECTOR_EACH(other, &guard->tenures) {
        nanos start = other < tenure ? nanos_max(other->from, tenure->from) : tenure->from;
        due = nanos_max(due, nanos_add(start, guard_skew(guards, other->first, tenure->first)));
    }
    return due;
}

/* A section that is still open may prove to have taken the guard by opening it. */
static bool has_earlier_open_section(const struct guards *guards, const struct tenure *tenure) {
    VECTOR_EACH(open, &guards->order->open)
        if (open->acquire->node == tenure->first->node && open->acquire->acquire <= tenure->from)
            return true;
    return false;
}

/* Applies a give or drop to a tenure that came to light after it. */
static bool ends_later_known_tenure(struct guard *guard, const struct tenure *parting) {
    VECTOR_EACH(tenure, &guard->tenures) {
        if (tenure->first->node == parting->first->node && tenure->end == END_NOT_YET &&
            tenure->from <= parting->from) {
            tenure->end = parting->end;
            tenure->until = parting->until;
            tenure->last = section_retain(parting->last);
            return true;
        }
    }
    return false;
}

static const struct node *awaited_node(const struct tenure *tenure, const struct tenure *obstacle,
                                       nanos due) {
    if (obstacle && node_reported_until(obstacle->first->node) <= due)
        return obstacle->first->node;
    return node_reported_until(tenure->first->node) <= due ? tenure->first->node : NULL;
}

/* A faulty take stands as reported, but counts against nobody. Any other fault leaves no tenure,
 * so that each repeat is counted. */
static void convict(struct guards *guards, struct guard *guard, struct tenure *tenure,
                    const struct tenure *obstacle) {
    struct finding *violation = guard_violation(tenure->first, &guard->name);
    describe(guards, guard, tenure, obstacle, violation);
    if (tenure->repeats) {
        violation->count += tenure->repeats;
        violation->last_time = tenure->first->timed ? tenure->last_repeat : TIME_NONE;
    }
    guard_raise(guards, violation, tenure->from);
    tenure->doubtful = true;
    if (tenure->start != START_TAKEN)
        tenure_remove(guard, (size_t)(tenure - guard->tenures.items));
}

/* False if it must wait. */
static bool judge(struct guards *guards, struct guard *guard, struct tenure *tenure, nanos frontier,
                  nanos *due) {
    *due = due_time(guards, guard, tenure);
    if (frontier <= *due)
        return false;
    VECTOR_EACH(each, &guard->tenures)
        tenure_catch_up(guards, each, nanos_min(frontier, nanos_add(*due, 1)));
    bool unowned = tenure->start == START_UNOWNED;
    if (unowned && ends_later_known_tenure(guard, tenure)) {
        close_undecided(guards, tenure);
        tenure_remove(guard, (size_t)(tenure - guard->tenures.items));
        return true;
    }
    if (unowned && has_earlier_open_section(guards, tenure))
        return false;
    const struct tenure *obstacle = find_obstacle(guards, guard, tenure);
    bool live = guards->order->options.live && guards->order->timing != TIMING_CLOCKS;
    const struct node *awaited = live ? awaited_node(tenure, obstacle, *due) : NULL;
    if ((obstacle || unowned) && awaited) {
        warn_undecided(guards, guard, tenure, obstacle, awaited);
        return false;
    }
    close_undecided(guards, tenure);
    tenure->unjudged = false;
    if (obstacle || unowned)
        convict(guards, guard, tenure, obstacle);
    return true;
}

static nanos judge_guard(struct guards *guards, struct guard *guard, nanos frontier) {
    nanos next = TIME_NEVER;
    for (size_t i = 0; i < guard->tenures.count;) {
        size_t count = guard->tenures.count;
        nanos due;
        if (guard->tenures.items[i].unjudged &&
            !judge(guards, guard, &guard->tenures.items[i], frontier, &due))
            next = nanos_min(next, due);
        i += guard->tenures.count == count;
    }
    return next;
}

nanos guards_judge(struct guards *guards, nanos frontier) {
    nanos next = TIME_NEVER;
    size_t kept = 0;
    for (size_t i = 0; i < guards->unjudged.count; i++) {
        struct guard *guard = guards->unjudged.items[i];
        nanos due = judge_guard(guards, guard, frontier);
        guard->unjudged = due != TIME_NEVER;
        if (guard->unjudged)
            guards->unjudged.items[kept++] = guard;
        next = nanos_min(next, due);
    }
    guards->unjudged.count = kept;
    return next;
}
