/* The duties of one clause in one instance, indexed, and able to go back to a mark. A zeroed struct
 * is empty. Going back costs what has changed: a duty is copied the first time that it changes. */
#pragma once

#include "base/table.h"
#include "obligations/agenda.h"

typedef VECTOR(struct duty *) duty_list;

struct duties {
    struct table all, overdue; /* by hash */
    struct table alike;        /* with several variables: one of the duties of each key_hash */
    agenda agenda;
    bool is_marked;
    duty_list changed; /* made or changed since the mark */
    duty_list saved;   /* as they were at the mark */
};

void duties_free(struct duties *duties);

static inline struct duty *duties_find(const struct duties *duties, uint64_t hash) {
    return table_find(&duties->all, hash, NULL, NULL);
}

/* The first of the duties with this key, which are linked by next_alike. */
static inline struct duty *duties_with_key(const struct duties *duties, uint64_t key_hash) {
    return table_find(duties->alike.count ? &duties->alike : &duties->all, key_hash, NULL, NULL);
}

/* Takes the duty. */
void duties_add(struct duties *duties, struct duty *duty);
/* Must come before any change to a duty. */
void duties_will_change(struct duties *duties, struct duty *duty);
void duties_remove(struct duties *duties, struct duty *duty);
void duties_set_overdue(struct duties *duties, struct duty *duty, bool is_overdue);
/* Enters the deadline that its residual now has. */
void duties_schedule(struct duties *duties, struct duty *duty);
/* The duties in one of the tables, in a list that the caller frees. */
duty_list duties_in(const struct table *table);

/* Forgets the mark that there was, and sets one here if `is_marked`. */
void duties_mark(struct duties *duties, bool is_marked);
/* Returns the duties that it brought back, in a list that the caller frees. */
duty_list duties_rewind(struct duties *duties);
