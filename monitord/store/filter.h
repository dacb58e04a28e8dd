/* Reading the parts of a filter as people write them. */
#pragma once

#include "store/query.h"

/* The nth word that a kind, a severity or a status may be, or NULL past the last. FIELD_COUNT asks
 * for the names of the fields. */
const char *filter_word(enum query_field field, size_t n);
/* A misspelt word would match nothing, and so open a gate that should be shut. The error reads on
 * from the name of the option. */
bool filter_find_word(enum query_field field, const char *word, size_t length, size_t *index,
                      struct error *error);

/* An RFC 3339 time, or a duration before now. NULL leaves the time alone. */
bool filter_read_time(const char *written, nanos *time, struct error *error);
