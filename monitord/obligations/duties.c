#include "obligations/duties.h"

void duties_free(struct duties *duties) {
    duties_mark(duties, false);
    struct duty *duty;
    TABLE_EACH(duty, &duties->all)
        duty_free(duty);
    table_free(&duties->all);
    table_free(&duties->overdue);
    table_free(&duties->alike);
    vector_free(&duties->agenda);
    vector_free(&duties->changed);
    vector_free(&duties->saved);
}

static bool has_changed(const struct duties *duties, const struct duty *duty) {
    return duty->changed_at < duties->changed.count &&
           duties->changed.items[duty->changed_at] == duty;
}

static void note_changed(struct duties *duties, struct duty *duty) {
    duty->changed_at = duties->changed.count;
    vector_push(&duties->changed, duty);
}

static void link_alike(struct duties *duties, struct duty *duty) {
    struct duty *first = table_find(&duties->alike, duty->key_hash, NULL, NULL);
    duty->previous_alike = first;
    duty->next_alike = first ? first->next_alike : NULL;
    if (duty->next_alike)
        duty->next_alike->previous_alike = duty;
    if (first)
        first->next_alike = duty;
    else
        table_add(&duties->alike, duty->key_hash, duty);
}

static void unlink_alike(struct duties *duties, struct duty *duty) {
    if (duty->next_alike)
        duty->next_alike->previous_alike = duty->previous_alike;
    if (duty->previous_alike) {
        duty->previous_alike->next_alike = duty->next_alike;
        return;
    }
    table_remove(&duties->alike, duty->key_hash, duty);
    if (duty->next_alike)
        table_add(&duties->alike, duty->key_hash, duty->next_alike);
}

static void enter(struct duties *duties, struct duty *duty) {
    table_add(&duties->all, duty->hash, duty);
    if (duty->is_overdue)
        table_add(&duties->overdue, duty->hash, duty);
    if (duty->value_count > 1)
        link_alike(duties, duty);
}

static void discard(struct duties *duties, struct duty *duty) {
    table_remove(&duties->all, duty->hash, duty);
    if (duty->is_overdue)
        table_remove(&duties->overdue, duty->hash, duty);
    if (duty->value_count > 1)
        unlink_alike(duties, duty);
    agenda_set(&duties->agenda, duty, TIME_NEVER);
    duty_free(duty);
}

void duties_add(struct duties *duties, struct duty *duty) {
    enter(duties, duty);
    if (duties->is_marked)
        note_changed(duties, duty);
}

void duties_will_change(struct duties *duties, struct duty *duty) {
    if (!duties->is_marked || has_changed(duties, duty))
        return;
    vector_push(&duties->saved, duty_copy(duty));
    note_changed(duties, duty);
}

void duties_remove(struct duties *duties, struct duty *duty) {
    duties_will_change(duties, duty);
    if (duties->is_marked) {
        struct duty *last = duties->changed.items[--duties->changed.count];
        last->changed_at = duty->changed_at;
        duties->changed.items[last->changed_at] = last;
    }
    discard(duties, duty);
}

void duties_set_overdue(struct duties *duties, struct duty *duty, bool is_overdue) {
    duty->is_overdue = is_overdue;
    if (is_overdue)
        table_add(&duties->overdue, duty->hash, duty);
    else
        table_remove(&duties->overdue, duty->hash, duty);
}

void duties_schedule(struct duties *duties, struct duty *duty) {
    agenda_set(&duties->agenda, duty,
               duty->residual ? residual_deadline(duty->residual) : TIME_NEVER);
}

duty_list duties_in(const struct table *table) {
    duty_list list = {0};
    struct duty *duty;
    TABLE_EACH(duty, table)
        vector_push(&list, duty);
    return list;
}

void duties_mark(struct duties *duties, bool is_marked) {
    VECTOR_EACH(saved, &duties->saved)
        duty_free(*saved);
    duties->saved.count = duties->changed.count = 0;
    vector_trim(&duties->saved);
    vector_trim(&duties->changed);
    duties->is_marked = is_marked;
}

duty_list duties_rewind(struct duties *duties) {
    VECTOR_EACH(changed, &duties->changed)
        discard(duties, *changed);
    duties->changed.count = 0;
    duty_list restored = duties->saved;
    duties->saved = (duty_list){0};
    VECTOR_EACH(duty, &restored) {
        enter(duties, *duty);
        duties_schedule(duties, *duty);
    }
    return restored;
}
