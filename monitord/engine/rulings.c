/* Keeps the findings that the search made, so that later events can confirm or overturn them. */
#include "engine/internal.h"

/* Past the first few, a repeated fault is added to the ruling on an earlier occurrence. */
enum { SEPARATE_RULINGS = 64, MOST_RULINGS = 4096 };

static void forget(struct instance *instance, size_t index) {
    section_release(instance->rulings.items[index].section);
    finding_release(instance->rulings.items[index].finding);
    vector_remove(&instance->rulings, index);
}

void rulings_free(struct instance *instance) {
    while (instance->rulings.count)
        forget(instance, instance->rulings.count - 1);
    vector_free(&instance->rulings);
}

/* The search has gone back to the ruling's section, and will meet its repeats again. */
static void uncount_repeats(struct ruling *ruling) {
    ruling->finding->count -= ruling->repeats;
    ruling->repeats = 0;
}

static void overturn(struct instance *instance, size_t index, const char *why) {
    uncount_repeats(&instance->rulings.items[index]);
    struct ledger *ledger = instance->engine->ledger;
    struct finding *finding = instance->rulings.items[index].finding;
    if (finding_is_violation(finding) || finding->count > 1) {
        ledger_retract(ledger, finding, why);
    } else if (finding->status == STATUS_OPEN) {
        finding->status = STATUS_RESOLVED;
        ledger_update(ledger, finding);
    }
    forget(instance, index);
}

/* The first that awaits a node stays, since trying it again tries all that follow. */
static void make_room(struct instance *instance) {
    if (instance->rulings.count == MOST_RULINGS)
        forget(instance, instance->rulings.items[0].awaited != NULL);
}

static bool add_as_repeat(struct instance *instance, const struct finding *finding,
                          const struct node *awaited) {
    for (size_t i = instance->rulings.count;
         instance->rulings.count >= SEPARATE_RULINGS && i-- > 0;) {
        struct ruling *earlier = &instance->rulings.items[i];
        if (earlier->finding == finding && earlier->section->forced) {
            earlier->repeats++;
            earlier->awaited = earlier->awaited ? earlier->awaited : awaited;
            return true;
        }
    }
    return false;
}

uint64_t rule(struct instance *instance, struct finding *finding, uint64_t cause,
              const struct node *awaited) {
    struct section *section = instance->search.head->target;
    for (size_t i = 0; i < instance->rulings.count; i++) {
        struct ruling *earlier = &instance->rulings.items[i];
        if (earlier->section != section)
            continue;
        if (earlier->finding->kind == finding->kind && earlier->cause == cause &&
            earlier->finding->status == STATUS_OPEN) {
            earlier->awaited = awaited;
            uncount_repeats(earlier);
            finding_release(finding);
            return earlier->finding->id;
        }
        overturn(instance, i, "events that came later changed the finding");
        break;
    }
    finding = ledger_raise_or_count(instance->engine->ledger, finding, cause);
    if (awaited)
        poll_soon(instance);
    if (add_as_repeat(instance, finding, awaited)) {
        uint64_t id = finding->id;
        finding_release(finding);
        return id;
    }
    make_room(instance);
    nanos since = instance->last_restart <= section->acquire ? instance->last_restart : TIME_NONE;
    since = nanos_add(since, -order_margin(&instance->engine->order));
    vector_push(&instance->rulings,
                (struct ruling){section_retain(section), finding, cause, since, awaited, 0});
    return finding->id;
}

static bool has_spoken(const struct order *order, const struct ruling *ruling) {
    nanos reported = node_reported_until(ruling->awaited);
    return reported == TIME_NEVER ||
           (!order_is_silent(order, ruling->awaited) &&
            reported > nanos_add(ruling->section->release, order_margin(order)));
}

bool review_rulings(struct instance *instance) {
    struct search *search = &instance->search;
    for (size_t i = 0; i < instance->rulings.count;) {
        struct ruling *ruling = &instance->rulings.items[i];
        if (!ruling->section->forced && search_has_passed(search, ruling->section)) {
            overturn(instance, i, "events that came later explain it");
            continue;
        }
        if (ruling->awaited && ruling->section->forced) {
            if (!has_spoken(&instance->engine->order, ruling)) {
                poll_soon(instance);
            } else {
                ruling->awaited = NULL;
                if (search_retry(search, ruling->section))
                    return true;
            }
        }
        i++;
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

    nanos skew = order_skew(&engine->order);
    for (size_t i = instance->rulings.count; i-- > 0;) {
        const struct ruling *ruling = &instance->rulings.items[i];
        bool started_afresh = !late->unknown && !late->misplaced && late->release < ruling->since;
        if (finding_is_violation(ruling->finding) && !started_afresh &&
            (late->misplaced || !section_precedes(ruling->section, late, skew)))
            overturn(instance, i, "an event that may explain it came too late to be placed");
    }
}
