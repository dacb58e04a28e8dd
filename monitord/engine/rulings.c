/* Keeps the findings that the search made, so that later events can confirm or overturn them. */
#include "engine/internal.h"

/* Every ruling that the search can go back to is kept; of older ones, one for each finding. */
enum { MOST_OLD_RULINGS = 64, MOST_AWAITING_REVIEWED = 64 };

static void release(struct ruling *ruling) {
    section_release(ruling->section);
    finding_release(ruling->finding);
}

static void forget(struct instance *instance, size_t index) {
    release(&instance->rulings.items[index]);
    vector_remove(&instance->rulings, index);
}

void rulings_free(struct instance *instance) {
    while (instance->rulings.count)
        forget(instance, instance->rulings.count - 1);
    vector_free(&instance->rulings);
}

/* Forgets the repeats of a ruling that are to be tried again, and says how many there were. Any
 * that fails again then has a finding that describes it. */
static uint64_t forget_repeats(struct instance *instance, size_t index) {
    struct ruling *rulings = instance->rulings.items;
    uint64_t count = 0;
    size_t kept = index + 1;
    for (size_t i = kept; i < instance->rulings.count; i++) {
        if (rulings[i].finding == rulings[index].finding && !rulings[i].section->forced) {
            count += rulings[i].count;
            release(&rulings[i]);
        } else {
            rulings[kept++] = rulings[i];
        }
    }
    instance->rulings.count = kept;
    return count;
}

static void overturn(struct instance *instance, size_t index, const char *why) {
    struct ledger *ledger = instance->engine->ledger;
    const struct ruling *ruling = &instance->rulings.items[index];
    struct finding *finding = ruling->finding;
    finding->count -= ruling->count - 1 + (ruling->is_first ? forget_repeats(instance, index) : 0);
    if (finding_is_violation(finding) || finding->count > 1) {
        ledger_retract(ledger, finding, why);
    } else if (finding->status == STATUS_OPEN) {
        finding->status = STATUS_RESOLVED;
        ledger_update(ledger, finding);
    }
    forget(instance, index);
}

static void fold_old_rulings(struct instance *instance) {
    struct ruling *rulings = instance->rulings.items;
    size_t kept = 0, old = 0, count = instance->rulings.count;
    for (; old < count && rulings[old].section->release < instance->search.retired_release; old++) {
        size_t like = 0;
        while (like < kept && rulings[like].finding != rulings[old].finding)
            like++;
        if (like < kept) {
            rulings[like].count += rulings[old].count;
            release(&rulings[old]);
            continue;
        }
        if (kept == MOST_OLD_RULINGS) {
            release(rulings);
            memmove(rulings, rulings + 1, --kept * sizeof *rulings);
        }
        rulings[kept++] = rulings[old];
    }
    memmove(rulings + kept, rulings + old, (count - old) * sizeof *rulings);
    instance->rulings.count -= old - kept;
}

/* How many rulings are on sections that the search has passed. */
static size_t count_passed(const struct instance *instance) {
    size_t low = 0, high = instance->rulings.count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (search_has_passed(&instance->search, instance->rulings.items[middle].section))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static void add_ruling(struct instance *instance, size_t index, struct ruling ruling) {
    vector_push(&instance->rulings, ruling);
    struct ruling *place = &instance->rulings.items[index];
    memmove(place + 1, place, (instance->rulings.count - 1 - index) * sizeof *place);
    *place = ruling;
    if (instance->rulings.count % MOST_OLD_RULINGS == 0)
        fold_old_rulings(instance);
}

uint64_t rule(struct instance *instance, struct finding *finding, uint64_t cause,
              const struct node *awaited) {
    struct section *section = instance->search.head->target;
    size_t index = count_passed(instance);
    if (index < instance->rulings.count && instance->rulings.items[index].section == section) {
        struct ruling *earlier = &instance->rulings.items[index];
        if (earlier->finding->kind == finding->kind && earlier->cause == cause &&
            earlier->finding->status == STATUS_OPEN) {
            earlier->awaited = awaited;
            finding_release(finding);
            return earlier->finding->id;
        }
        overturn(instance, index, "events that came later changed the finding");
    }
    finding = ledger_raise_or_count(instance->engine->ledger, finding, cause);
    nanos since = instance->last_restart <= section->acquire ? instance->last_restart : TIME_NONE;
    since = nanos_add(since, -order_margin(&instance->engine->order));
    add_ruling(instance, index,
               (struct ruling){section_retain(section), finding, cause, since, awaited, .count = 1,
                               .is_first = finding->count == 1});
    if (awaited)
        poll_soon(instance);
    return finding->id;
}

const struct ruling *first_awaiting(const struct instance *instance) {
    VECTOR_EACH(ruling, &instance->rulings)
        if (ruling->awaited)
            return ruling;
    return NULL;
}

static bool has_spoken(const struct order *order, const struct ruling *ruling) {
    nanos reported = node_reported_until(ruling->awaited);
    return reported == TIME_NEVER ||
           (!order_is_silent(order, ruling->awaited) &&
            reported > nanos_add(ruling->section->release, order_margin(order)));
}

bool review_rulings(struct instance *instance) {
    /* Going back undoes all forcing from there on, and this runs before any more is done. */
    for (size_t i = count_passed(instance); i-- > 0 && !instance->rulings.items[i].section->forced;)
        overturn(instance, i, "events that came later explain it");
    size_t reviewed = 0;
    VECTOR_EACH(ruling, &instance->rulings) {
        if (!ruling->awaited || !ruling->section->forced)
            continue;
        if (has_spoken(&instance->engine->order, ruling)) {
            ruling->awaited = NULL;
            if (search_retry(&instance->search, ruling->section))
                return true;
            continue;
        }
        poll_soon(instance);
        if (++reviewed == MOST_AWAITING_REVIEWED)
            break;
    }
    return false;
}

void rule_on_late_section(struct instance *instance, const struct section *late) {
    struct engine *engine = instance->engine;
    struct finding *warning = section_finding(late, FINDING_INCONCLUSIVE, "late");
    finding_say(warning, "%s of %s arrived after the steps around it had been settled",
                section_label(late, &warning->arena), section_author(late, &warning->arena));
    finding_set(warning, "cause", datum_literal("late event"));
    finding_set(warning, "advice",
                datum_literal("Have every node send ticks, and an acquire for each section that "
                              "spans one; or raise --lateness."));
    finding_release(ledger_raise_or_count(engine->ledger, warning, 0));
    settler_note_loss(&instance->settler, (struct span){late->acquire, section_sent(late)});

    nanos margin = order_margin(&engine->order);
    for (size_t i = instance->rulings.count; i-- > 0;) {
        const struct ruling *ruling = &instance->rulings.items[i];
        bool started_afresh = !late->unknown && !late->misplaced && late->release < ruling->since;
        if (finding_is_violation(ruling->finding) && !started_afresh &&
            (late->misplaced || late->acquire <= nanos_add(ruling->section->release, margin)))
            overturn(instance, i, "an event that may explain it came too late to be placed");
    }
}

void rule_on_late_gap(struct instance *instance, struct span lost) {
    nanos margin = order_margin(&instance->engine->order);
    for (size_t i = instance->rulings.count; i-- > 0;) {
        const struct ruling *ruling = &instance->rulings.items[i];
        if (lost.from > nanos_add(ruling->section->release, margin))
            break;
        if (!finding_is_violation(ruling->finding) || lost.until < ruling->since)
            continue;
        bool may_stand = search_lost_nothing_before(&instance->search, ruling->section);
        search_retry(&instance->search, ruling->section);
        if (!may_stand)
            overturn(instance, i, "events that may explain it turned out to have been lost");
    }
}
