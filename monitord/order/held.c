#include "order/held.h"

#include "order/blame.h"

static void warn_if_overdue(struct held *held, struct watched *watched, nanos time) {
    const struct section *section = watched->section;
    nanos due = nanos_add(section->acquire, held->limit);
    if (watched->warning || time <= due)
        return;
    bool labelled = section->fields.action.kind != DATUM_NULL;
    struct finding *warning = section_finding(section, FINDING_HELD, labelled ? NULL : "RELEASE");
    struct text limit = {0};
    duration_print(&limit, held->limit);
    finding_say(warning, "%s has kept a section open for more than %s",
                section_author(section, &warning->arena), text_string(&limit));
    text_free(&limit);
    warning->time = due;
    finding_set(warning, "acquired_at", datum_int(section->acquire));
    finding_set(warning, "overdue_at", datum_int(due));
    ledger_raise(held->ledger, warning);
    watched->warning = warning;
}

static void resolve(struct held *held, struct watched *watched, nanos time) {
    warn_if_overdue(held, watched, time);
    struct finding *warning = watched->warning;
    if (!warning)
        return;
    warning->status = STATUS_RESOLVED;
    finding_set(warning, "resolved_at", datum_int(time));
    finding_set(warning, "resolved_after",
                datum_int(nanos_between(watched->section->acquire, time)));
    ledger_update(held->ledger, warning);
}

static void forget(struct held *held, size_t index) {
    section_release(held->open.items[index].section);
    finding_release(held->open.items[index].warning);
    vector_remove(&held->open, index);
}

void held_open(struct held *held, struct section *section) {
    if (held->limit != TIME_NEVER && section->timed)
        vector_push(&held->open, (struct watched){.section = section_retain(section)});
}

void held_close(struct held *held, struct section *section, nanos time) {
    if (held->limit == TIME_NEVER || !section->timed)
        return;
    if (section->type == EVENT_SECTION && section->release != TIME_NEVER) {
        struct watched whole = {.section = section};
        resolve(held, &whole, time);
        finding_release(whole.warning);
        return;
    }
    for (size_t i = held->open.count; i-- > 0;) {
        if (held->open.items[i].section == section) {
            resolve(held, &held->open.items[i], time);
            forget(held, i);
            return;
        }
    }
}

void held_close_node(struct held *held, const struct node *node, nanos time) {
    for (size_t i = held->open.count; i-- > 0;) {
        if (held->open.items[i].section->node == node) {
            resolve(held, &held->open.items[i], time);
            forget(held, i);
        }
    }
}

void held_excuse_node(struct held *held, const struct node *node) {
    for (size_t i = held->open.count; i-- > 0;)
        if (held->open.items[i].section->node == node && !held->open.items[i].warning)
            forget(held, i);
}

void held_pass_time(struct held *held, nanos time) {
    VECTOR_EACH(watched, &held->open)
        warn_if_overdue(held, watched, time);
}

void held_free(struct held *held) {
    while (held->open.count)
        forget(held, held->open.count - 1);
    vector_free(&held->open);
}
