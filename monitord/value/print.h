/* Values for people to read. Nothing here can fail or spends ticks, so it serves in reporting a
 * failure; hence a lazy set is shown by its description. */
#pragma once

#include "event/datum.h"
#include "value/value.h"

#define VALUE_UNABRIDGED SIZE_MAX

/* Appends the value as TLA+. After about `limit` bytes, "..." stands for the rest of each open
 * collection. Control characters in strings are escaped. */
void value_print(struct text *out, value v, size_t limit);

/* The value, abridged, for a message. The string is in the nursery. */
const char *value_brief(value v);

/* The value with ITF's tags: a set is #set, a sequence an array, a record an object, and any other
 * function #map. A model value becomes its name, and a lazy set its description, unless it is a
 * short range. After `limit` items in all, or at the depth that a datum may have, the string "..."
 * stands for the rest of each open collection. The datum borrows nothing from the value. */
struct datum value_to_datum(struct arena *arena, value v, size_t limit);
