/* Hands what the order stage releases to the instance that it concerns. */
#include "engine/internal.h"

enum { BATCH = 256, MOST_GAPS = 256, TICKS_PER_EVENT = 10 };

static void add_gap(struct instance *instance, const struct shared_gap *gap) {
    search_add_doubt(&instance->search, gap->from, gap->doubt);
    if (gap->presumed)
        return;
    struct span lost = {gap->from, gap->doubt.until};
    settler_note_loss(&instance->settler, lost);
    rule_on_late_gap(instance, lost);
}

void catch_up_on_gaps(struct instance *instance) {
    const struct engine *engine = instance->engine;
    uint64_t unseen = engine->gap_count - instance->gaps_seen;
    size_t count = engine->gaps.count;
    for (size_t i = unseen < count ? count - unseen : 0; i < count; i++)
        add_gap(instance, &engine->gaps.items[i]);
    instance->gaps_seen = engine->gap_count;
}

static struct instance *instance_of(struct engine *engine, const struct section *section) {
    struct instance *instance = table_find(&engine->by_key, section->instance_key, NULL, NULL);
    if (!instance)
        note_awake(instance = instance_add(engine, &section->instance));
    make_ready(instance);
    instance->used_at = engine->order.now;
    if (instance->gaps_seen != engine->gap_count)
        catch_up_on_gaps(instance);
    return instance;
}

/* A gap for every instance reaches each when it is next touched, and also those yet to come. */
static void dispatch_gap(struct engine *engine, const struct section *event) {
    struct shared_gap gap = {
        event->acquire, {DOUBT_LOST, event->release, event->node, 0}, event->presumed};
    if (event->instance_key != DEFAULT_KEY) {
        add_gap(instance_of(engine, event), &gap);
        return;
    }
    if (engine->gaps.count == MOST_GAPS) {
        struct shared_gap *oldest = engine->gaps.items;
        oldest[1].from = nanos_min(oldest[0].from, oldest[1].from);
        oldest[1].presumed &= oldest[0].presumed;
        doubt_add(&oldest[1].doubt, &oldest[0].doubt);
        vector_remove(&engine->gaps, 0);
    }
    vector_push(&engine->gaps, gap);
    engine->gap_count++;
    if (!engine->ledger->standing_violations)
        return;
    VECTOR_EACH(instance, &engine->instances)
        if ((*instance)->rulings.count)
            make_ready(*instance);
}

static void open_guards(struct instance *instance, struct section *section) {
    guards_open(&instance->guards, section, instance->settled_before);
}

static void dispatch_section(struct engine *engine, struct section *section) {
    if (section->withdrawn)
        return;
    struct instance *instance = instance_of(engine, section);
    if (section->timed && instance->settler.start == TIME_NONE)
        instance->settler.start = section->acquire;
    if (section->type != EVENT_SECTION) {
        instance->last_restart = nanos_max(instance->last_restart, section->acquire);
    } else {
        node_note_activity(section->node, section);
        if (section->opened == section->acquire || section->opened < engine_frontier(engine))
            open_guards(instance, section);
        else
            order_schedule(&engine->order, ERRAND_OPEN_GUARDS, section->opened, section);
    }
    if (section->step && search_add(&instance->search, section) != PLACING_FULL &&
        !section->announced)
        rule_on_late_section(instance, section);
}

static void run_errand(struct engine *engine, enum errand errand, struct section *section) {
    if (errand == ERRAND_SECTION) {
        dispatch_section(engine, section);
    } else if (errand == ERRAND_GAP) {
        dispatch_gap(engine, section);
    } else if (errand == ERRAND_OPEN_GUARDS) {
        open_guards(instance_of(engine, section), section);
    } else if (section->type == EVENT_END) {
        node_note_activity(section->node, section);
    } else {
        struct instance *instance = instance_of(engine, section);
        guards_transfer(&instance->guards, section, instance->settled_before);
    }
}

bool dispatch(struct engine *engine) {
    agenda *ready = &engine->order.ready;
    nanos last_needed = nanos_add(engine->stop_at, order_margin(&engine->order));
    size_t count = 0;
    for (; count < BATCH; count++) {
        nanos next = agenda_next_time(ready);
        if (next >= engine->marks.speaking || next > last_needed)
            break;
        struct appointment appointment = agenda_take(ready);
        warm(ready->count ? ready->items[0].item : NULL, sizeof(struct section));
        step_warm(((struct section *)appointment.item)->step);
        run_errand(engine, appointment_errand(&appointment), appointment.item);
        section_release(appointment.item);
    }
    engine->pool.ticks += count * TICKS_PER_EVENT;
    return count > 0;
}
