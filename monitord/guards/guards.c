/* Follows each node's own account of its guards, and checks the rules that need no other node's. */
#include "guards/tenure.h"

void guards_free(struct guards *guards) {
    struct guard *guard;
    TABLE_EACH(guard, &guards->by_name) {
        while (guard->tenures.count)
            tenure_remove(guard, guard->tenures.count - 1);
        vector_free(&guard->tenures);
        section_release(guard->longest_open);
        free(guard);
    }
    table_free(&guards->by_name);
    vector_free(&guards->unjudged);
}

static struct guard *find_guard(const struct guards *guards, const struct datum *name) {
    return table_find(&guards->by_name, datum_hash(name), NULL, NULL);
}

struct guard *find_or_add_guard(struct guards *guards, const struct datum *name) {
    struct guard *guard = find_guard(guards, name);
    if (guard)
        return guard;
    size_t size = datum_copy_size(name);
    guard = must_zalloc(sizeof *guard + size);
    struct arena block = {.next = (char *)(guard + 1), .end = (char *)(guard + 1) + size};
    guard->name = datum_copy(&block, name);
    guard->forgotten_before = TIME_NONE;
    table_add(&guards->by_name, datum_hash(name), guard);
    return guard;
}

/* The node's oldest tenure that had begun by that time and not ended before it. */
static struct tenure *tenure_at(struct guards *guards, struct guard *guard, const struct node *node,
                                nanos time, bool still_lasting) {
    VECTOR_EACH(tenure, &guard->tenures) {
        if (tenure->first->node != node || tenure->from > time || tenure->start == START_UNOWNED)
            continue;
        tenure_catch_up(guards, tenure, time);
        if (still_lasting ? tenure->end == END_NOT_YET : tenure->until >= time)
            return tenure;
    }
    return NULL;
}

/* Whether a take may be among events that the node lost since it was last seen with the guard. */
static bool may_have_lost_take(const struct guards *guards, const struct guard *guard,
                               const struct node *node, nanos time) {
    nanos since = TIME_NONE;
    VECTOR_EACH(tenure, &guard->tenures)
        if (tenure->first->node == node)
            since = nanos_max(since, tenure->last_seen);
    const struct interruption *cut;
    while ((cut = node_interruption(node, guards->instance_key, since, nanos_add(time, 1))) &&
           cut->is_end)
        since = nanos_add(cut->until, 1);
    return cut != NULL;
}

/* Keeps what a later tenure could be judged by: the last to end, and any that destroyed it. */
static void forget_old_tenures(struct guard *guard, nanos before) {
    bool later_one_ended = false;
    for (size_t i = guard->tenures.count; i-- > 0;) {
        const struct tenure *tenure = &guard->tenures.items[i];
        if (tenure->unjudged)
            before = nanos_min(before, tenure->from);
        bool destroyed = tenure->end == END_DROPPED && !tenure->doubtful;
        if (tenure->until >= before || destroyed || tenure->unjudged)
            continue;
        if (later_one_ended) {
            guard->forgotten_before = nanos_max(guard->forgotten_before, tenure->until);
            tenure_remove(guard, i);
        }
        later_one_ended = true;
    }
}

static struct tenure *begin_tenure(struct guards *guards, struct guard *guard,
                                   struct section *event, enum tenure_start start, nanos time,
                                   nanos settled) {
    if (start != START_TAKEN && may_have_lost_take(guards, guard, event->node, time))
        start = START_EXCUSED;
    VECTOR_EACH(earlier, &guard->tenures)
        tenure_catch_up(guards, earlier, nanos_min(time, settled));
    if (guards->order->timing != TIMING_CLOCKS)
        forget_old_tenures(guard,
                           nanos_add(nanos_min(time, settled), -order_margin(guards->order)));
    bool doubtful = event->unknown || time < guard->forgotten_before;
    bool unjudged = !doubtful && (guard->tenures.count || start == START_UNOWNED);
    vector_push(&guard->tenures, (struct tenure){.first = section_retain(event),
                                                 .start = start,
                                                 .from = time,
                                                 .until = TIME_NEVER,
                                                 .last_seen = time,
                                                 .doubtful = doubtful,
                                                 .unjudged = unjudged});
    if (unjudged && !guard->unjudged)
        vector_push(&guards->unjudged, guard);
    guard->unjudged |= unjudged;
    return &vector_last(&guard->tenures);
}

static void check_action_line(struct guards *guards, const struct section *section) {
    const struct action_info *action = step_action(section->step);
    struct text missing = {0};
    struct finding *violation = NULL;
    if (action && action->environment && !section->node->is_environment) {
        violation = guard_violation(section, NULL);
        finding_say(violation,
                    "%s reported %s, an ENVIRONMENT action, which only the node named "
                    "environment may",
                    section->node->label, action->name);
    } else if (action && !section->unknown && step_lacks_guard(section->step, &missing)) {
        violation = guard_violation(section, NULL);
        finding_say(violation, "%s did not open the guard %s, which %s needs",
                    section_author(section, &violation->arena), text_string(&missing),
                    section_label(section, &violation->arena));
    }
    text_free(&missing);
    if (violation)
        guard_raise(guards, violation, section->opened);
}

/* Between nodes this is mostly a fault of ownership, and is then found as that. */
static bool open_at_once(struct guards *guards, struct guard *guard, const struct section *earlier,
                         const struct section *later) {
    nanos skew = guard_skew(guards, earlier, later);
    if (nanos_add(later->opened, skew) >= earlier->release || same_thread(earlier, later) ||
        nanos_add(earlier->opened, skew) >= later->release)
        return false;
    if (earlier->node == later->node)
        return true;
    const struct tenure *tenure = tenure_at(guards, guard, earlier->node, earlier->opened, false);
    return tenure && tenure->end == END_GIVEN && tenure->until <= nanos_add(later->opened, skew);
}

static void check_exclusion(struct guards *guards, struct guard *guard, struct section *section) {
    struct section *other = guard->longest_open;
    if (other && open_at_once(guards, guard, other, section)) {
        const struct section *second = other->opened > section->opened ? other : section;
        const struct section *first = second == other ? section : other;
        struct finding *violation = guard_violation(second, &guard->name);
        struct arena *arena = &violation->arena;
        finding_say(violation, "%s opened the guard %s while %s had it open",
                    section_author(second, arena), datum_brief(&guard->name, arena),
                    section_author(first, arena));
        blame_other(violation, first);
        guard_raise(guards, violation, second->opened);
    }
    if (!other || section->release >= other->release) {
        guard->longest_open = section_retain(section);
        section_release(other);
    }
}

static void note_use(struct tenure *tenure, const struct section *section) {
    tenure->last_seen = nanos_max(tenure->last_seen, section->opened);
    if (tenure->unjudged && tenure->start != START_TAKEN && !section->unknown) {
        tenure->repeats++;
        tenure->last_repeat = section->release;
    }
}

static void open_guard(struct guards *guards, struct guard *guard, struct section *section,
                       nanos settled) {
    nanos time = section->opened;
    struct tenure *tenure = tenure_at(guards, guard, section->node, time, false);
    if (tenure && tenure->first->unknown && !section->unknown) {
        /* Now the node surely has it, though perhaps only from now. */
        tenure_remove(guard, (size_t)(tenure - guard->tenures.items));
        tenure = NULL;
    }
    if (tenure)
        note_use(tenure, section);
    else
        begin_tenure(guards, guard, section, START_OPENED, time, settled);
    if (!section->unknown)
        check_exclusion(guards, guard, section);
}

void guards_open(struct guards *guards, struct section *section, nanos settled) {
    if (section->step)
        check_action_line(guards, section);
    const struct datum *names = &section->fields.guards;
    for (size_t i = 0; i < names->count; i++)
        open_guard(guards, find_or_add_guard(guards, &names->items[i]), section, settled);
}

static void take(struct guards *guards, struct guard *guard, struct section *event, nanos settled) {
    nanos time = event->release;
    VECTOR_EACH(tenure, &guard->tenures) {
        /* A take that arrives after the section that it allowed. */
        if (tenure->first->node == event->node && tenure->start == START_OPENED &&
            tenure->from >= time) {
            tenure->start = START_TAKEN;
            tenure->from = time;
            return;
        }
    }
    struct tenure *had = tenure_at(guards, guard, event->node, time, true);
    if (had && had->doubtful)
        tenure_remove(guard, (size_t)(had - guard->tenures.items));
    begin_tenure(guards, guard, event, START_TAKEN, time, settled);
}

void guards_transfer(struct guards *guards, struct section *event, nanos settled) {
    struct guard *guard = find_or_add_guard(guards, &event->fields.guards.items[0]);
    if (event->type == EVENT_TAKE) {
        take(guards, guard, event, settled);
        return;
    }
    struct tenure *tenure = tenure_at(guards, guard, event->node, event->release, true);
    if (!tenure)
        tenure = begin_tenure(guards, guard, event, START_UNOWNED, event->release, settled);
    tenure->end = event->type == EVENT_GIVE ? END_GIVEN : END_DROPPED;
    tenure->until = tenure->last_seen = event->release;
    tenure->last = section_retain(event);
}

bool guards_could_open(struct guards *guards, const struct datum *name,
                       const struct section *section, nanos time) {
    struct guard *guard = find_guard(guards, name);
    nanos latest = nanos_add(time, order_margin(guards->order));
    if (!guard || section->acquire < guard->forgotten_before ||
        guards->order->timing == TIMING_CLOCKS ||
        may_have_lost_take(guards, guard, section->node, latest))
        return true;
    bool dispensed = false;
    VECTOR_EACH(tenure, &guard->tenures) {
        tenure_catch_up(guards, tenure, nanos_add(latest, 1));
        if (tenure->from > latest)
            continue;
        if (tenure->first->node == section->node && tenure->until >= section->acquire)
            return true;
        if (!tenure->doubtful)
            dispensed = tenure->end < END_WITH_NODE || tenure->until > latest;
    }
    return !dispensed;
}

const struct node *guards_owner(struct guards *guards, const struct datum *name, nanos time) {
    struct guard *guard = find_guard(guards, name);
    if (!guard)
        return NULL;
    VECTOR_EACH(tenure, &guard->tenures) {
        tenure_catch_up(guards, tenure, time);
        if (tenure->from <= time && tenure->until >= time)
            return tenure->first->node;
    }
    return NULL;
}
