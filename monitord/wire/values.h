/* Datums in the wire's encoding, and the table of names that each end of a connection keeps. */
#pragma once

#include "base/error.h"
#include "base/table.h"
#include "base/vector.h"
#include "event/datum.h"

/* A zeroed struct is empty. */
struct name_table {
    VECTOR(struct datum) names;
    struct arena arena;
    struct table index; /* only a writer's: from a string to its place */
};

/* For a reader. False at a limit. */
bool name_table_add(struct name_table *table, const uint8_t *bytes, size_t length,
                    struct error *error);
void name_table_free(struct name_table *table);

/* The bytes must hold exactly one value. It lives in the arena, and borrows from the table. */
bool wire_value_read(const uint8_t *bytes, size_t length, const struct name_table *table,
                     struct arena *arena, struct datum *value, struct error *error);

/* Which strings are worth a place in the table. Data seldom repeats; names do. */
enum name_policy { NAME_KEYS, NAME_ALL };

/* Adds to the table, while it has room. With no table, every string is spelt out. */
void wire_value_write(struct text *out, const struct datum *value, struct name_table *table,
                      enum name_policy policy);
