#include "serve/shelf.h"

#include "base/hash.h"
#include "base/table.h"
#include "order/section.h"
#include "report/report.h"
#include "json/json.h"

#include <string.h>

/* As in the database, an earlier event time is taken for a counter. */
#define YEAR_2000 (946684800 * SECOND)

enum { SHELF_SIZE = 1000 };

struct shelved {
    struct finding *finding;
    nanos stored_at;
};

struct shelf {
    struct shelved ring[SHELF_SIZE];
    size_t count;
    struct table by_id;
};

struct shelf *shelf_new(void) {
    return must_zalloc(sizeof(struct shelf));
}

void shelf_free(struct shelf *shelf) {
    if (!shelf)
        return;
    for (size_t i = 0; i < SHELF_SIZE; i++)
        finding_release(shelf->ring[i].finding);
    table_free(&shelf->by_id);
    free(shelf);
}

static struct shelved *make_room(struct shelf *shelf, uint64_t id) {
    struct shelved *place = &shelf->ring[shelf->count++ % SHELF_SIZE];
    if (place->finding)
        table_remove(&shelf->by_id, hash_word(place->finding->id), place);
    table_add(&shelf->by_id, hash_word(id), place);
    place->stored_at = sql_now();
    return place;
}

void shelf_note(struct shelf *shelf, struct finding *finding, bool is_new) {
    struct shelved *place = is_new ? make_room(shelf, finding->id)
                                   : table_find(&shelf->by_id, hash_word(finding->id), NULL, NULL);
    if (place && place->finding != finding) {
        finding_release(place->finding);
        place->finding = finding_retain(finding);
    }
}

static bool is_chosen(const struct query_choices *choices, struct datum value) {
    for (size_t i = 0; i < choices->count; i++) {
        struct datum choice = datum_literal(choices->items[i]);
        if (name_key(&choice) == name_key(&value))
            return true;
    }
    return !choices->count;
}

static bool passes(const struct filter *filter, const struct shelved *shelved) {
    const struct finding *finding = shelved->finding;
    const struct datum values[FIELD_COUNT] = {
        [FIELD_KIND] = datum_literal(finding_kind_name(finding->kind)),
        [FIELD_SEVERITY] = datum_literal(finding_is_violation(finding) ? "violation" : "warning"),
        [FIELD_STATUS] = datum_literal(finding_status_name(finding->status)),
        [FIELD_NAME] = datum_literal(finding->name),
        [FIELD_NODE] = finding->node,
        [FIELD_INSTANCE] = finding->instance};
    for (enum query_field field = 0; field < FIELD_COUNT; field++)
        if (!is_chosen(&filter->choices[field], values[field]))
            return false;
    nanos happened_at = finding->last_time > YEAR_2000 ? finding->last_time : shelved->stored_at;
    return (!filter->id || finding->id == filter->id) &&
           (!filter->before_id || finding->id < filter->before_id) &&
           happened_at >= filter->since && (!filter->until || happened_at <= filter->until);
}

static bool hand_over(const struct shelved *shelved, finding_taker *take, void *context,
                      struct error *error) {
    struct arena arena = {0};
    struct text json = {0};
    struct datum described = report_finding(shelved->finding, &arena);
    datum_put(&arena, &described, "stored_at", datum_int(shelved->stored_at));
    json_write(&json, &described);
    bool taken = take(context, text_string(&json), error);
    text_free(&json);
    arena_free(&arena);
    return taken;
}

bool shelf_find(const struct shelf *shelf, const struct filter *filter, uint64_t limit,
                finding_taker *take, void *context, struct error *error) {
    const struct shelved *found[SHELF_SIZE];
    size_t count = 0;
    for (size_t age = 1; age <= SHELF_SIZE && age <= shelf->count && count < limit; age++) {
        const struct shelved *shelved = &shelf->ring[(shelf->count - age) % SHELF_SIZE];
        if (passes(filter, shelved))
            found[count++] = shelved;
    }
    while (count)
        if (!hand_over(found[--count], take, context, error))
            return false;
    return true;
}
