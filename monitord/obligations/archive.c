/* Obligations in a checkpoint. Compiled things are named by their places, which the model fixes. */
#include "finding/archive.h"
#include "obligations/instance.h"
#include "value/archive.h"

void obligation_set_archive(struct archive *archive, struct obligation_set *set) {
    VECTOR_EACH(watch, &set->watches) {
        archive_field(archive, (*watch)->ever_overdue);
        for (size_t i = 0; i < BUCKET_COUNT; i++) {
            struct bucket *bucket = &(*watch)->figures.buckets[i];
            archive_field(archive, bucket->count);
            archive_field(archive, bucket->total);
            archive_field(archive, bucket->longest);
        }
    }
}

/* Returns the watch written or read, which may be NULL. */
static struct watch *watch_archive(struct archive *archive, const struct obligation_set *set,
                                   const struct watch *watch) {
    size_t index = 0;
    while (index < set->watches.count && set->watches.items[index] != watch)
        index++;
    index = archive_count(archive, index);
    return index < set->watches.count ? set->watches.items[index] : NULL;
}

static void point_archive(struct archive *archive, struct scope *scope, struct point *point) {
    archive_field(archive, point->step);
    archive_field(archive, point->time);
    archive_string(archive, &point->file, &scope->arena);
    archive_field(archive, point->line);
    route_archive(archive, scope->model, &point->route);
}

static void excuse_archive(struct archive *archive, const struct obligation_set *set,
                           struct excuse *excuse) {
    archive_field(archive, excuse->evidence);
    excuse->assumption = watch_archive(archive, set, excuse->assumption);
}

/* Returns 1 more than the operand's index, or 0 for no part. */
static size_t operand_number(const struct formula *whole, const struct residual *part) {
    size_t index = 0;
    while (part && whole->operands[index]->core != part->formula)
        index++;
    return part ? index + 1 : 0;
}

/* Reading, *link is NULL. */
static void residual_archive(struct archive *archive, const struct formula *formula,
                             struct residual **link) {
    if (!*link)
        *link = residual_blank(formula->core, WINDOW_CLOSED);
    struct residual *residual = *link;
    formula = residual->formula;
    archive_field(archive, residual->deadline);
    value_archive(archive, &residual->bound);
    archive_field(archive, residual->bound_hash);
    archive_field(archive, residual->standing);
    archive_field(archive, residual->is_early);
    link = &residual->parts;
    for (size_t number; (number = archive_count(archive, operand_number(formula, *link)));
         link = &(*link)->next)
        residual_archive(archive, formula->operands[number - 1], link);
}

static void duty_archive(struct archive *archive, struct track *track, struct duty *duty) {
    for (size_t i = 0; i < duty->value_count; i++)
        value_archive(archive, &duty->values[i]);
    archive_field(archive, duty->hash);
    archive_field(archive, duty->key_hash);
    if (archive_integer(archive, duty->residual != NULL))
        residual_archive(archive, track->clause->formula, &duty->residual);
    archive_field(archive, duty->memory.known);
    archive_field(archive, duty->memory.truth);
    archive_field(archive, duty->standing);
    archive_field(archive, duty->is_new);
    archive_field(archive, duty->is_waiting);
    archive_field(archive, duty->is_overdue);
    archive_field(archive, duty->has_turn);
    point_archive(archive, track_scope(track), &duty->since);
    archive_field(archive, duty->first_stir);
    archive_field(archive, duty->last_stir);
    finding_archive(archive, &duty->finding);
    excuse_archive(archive, track->instance->set, &duty->excuse);
}

static void duties_archive(struct archive *archive, struct track *track) {
    struct duties *duties = &track->duties;
    size_t count = archive_count(archive, duties->all.count);
    size_t value_count = track->clause->variables.count;
    value *unset = must_zalloc((value_count + 1) * sizeof *unset);
    for (size_t i = 0, slot = 0; i < count; i++) {
        struct duty *duty =
            archive->reading ? duty_new(unset, value_count, 0, 0) : table_next(&duties->all, &slot);
        duty_archive(archive, track, duty);
        if (archive->reading) {
            duties_add(duties, duty);
            duties_schedule(duties, duty);
        }
    }
    free(unset);
}

static void track_archive(struct archive *archive, struct track *track) {
    struct track_position *position = &track->position;
    archive_field(archive, position->has_failed);
    archive_field(archive, position->has_progressed);
    point_archive(archive, track_scope(track), &position->last_progress);
    archive_field(archive, position->turn);
    archive_field(archive, position->is_adrift);
    archive_field(archive, position->adrift_until);
    archive_field(archive, position->passed_over);
    excuse_archive(archive, track->instance->set, &position->excuse);
    archive_field(archive, position->trying_since);
    archive_field(archive, position->excuse_until);
    duties_archive(archive, track);
}

static void journal_archive(struct archive *archive, const struct obligation_set *set,
                            struct journal *journal) {
    archive_field(archive, journal->is_replaying);
    size_t count = archive_count(archive, journal->doubted.count);
    for (size_t i = 0, slot = 0; i < count; i++) {
        struct journal_entry *entry =
            archive->reading ? must_zalloc(sizeof *entry) : table_next(&journal->doubted, &slot);
        finding_archive(archive, &entry->finding);
        archive_field(archive, entry->identity);
        entry->watch = watch_archive(archive, set, entry->watch);
        if (archive->reading)
            table_add(&journal->doubted, entry->identity, entry);
    }
    count = archive_count(archive, journal->unpublished.count);
    for (size_t i = 0; i < count; i++) {
        struct finding *finding = archive->reading ? NULL : journal->unpublished.items[i];
        finding_archive(archive, &finding);
        if (archive->reading) {
            journal_note_change(journal, finding);
            finding_release(finding);
        }
    }
}

void obligations_archive(struct archive *archive, struct obligation_set *set,
                         const struct obligations_setting *setting,
                         struct obligations **obligations) {
    if (!archive_integer(archive, !archive->reading && *obligations)) {
        *obligations = NULL;
        return;
    }
    if (archive->reading)
        *obligations = obligations_blank(set, setting);
    struct obligations *instance = *obligations;
    struct run_position *position = &instance->position;
    if (!instance->tracks.count)
        return;
    state_archive(archive, set->scope.model, &position->state);
    point_archive(archive, &set->scope, &position->here);
    archive_field(archive, position->last_step_time);
    archive_field(archive, position->half_steps);
    archive_field(archive, position->is_suspended);
    archive_field(archive, position->environment_reports);
    VECTOR_EACH(track, &instance->tracks)
        track_archive(archive, track);
    journal_archive(archive, set, &instance->journal);
    if (archive_integer(archive, instance->journal.is_marked) && archive->reading)
        obligations_mark(instance);
}
