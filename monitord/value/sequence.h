/* Sequences and tuples: the functions on 1..n. Each operation costs O(log n) on a long one, and
 * shares the rest. Indexes here count from 0. */
#pragma once

#include "value/function.h"

value sequence_of(const value *items, size_t count);

/* Cannot fail. A string is not one. */
bool value_is_sequence(value v);

size_t sequence_length(value sequence);
/* These three fail with FAILURE_DOMAIN on an index that the sequence lacks. */
value sequence_at(value sequence, size_t index);
value sequence_slice(value sequence, size_t start, size_t end); /* up to, and without, `end` */
value sequence_tail(value sequence);

value sequence_append(value sequence, value item);
value sequence_concat(value first, value second);
struct value_iterator sequence_iterate(value sequence);

/* How many items are equal, pair by pair, from `a_start` in `a` and `b_start` in `b` until one
 * differs or a sequence ends. It skips shared parts, even where they have shifted. */
size_t sequence_common_run(value a, size_t a_start, value b, size_t b_start);
