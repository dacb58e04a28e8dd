/* Values in checkpoints. */
#pragma once

#include "base/archive.h"
#include "value/value.h"

/* Writes or reads a kept value, or VALUE_NONE. Reading gives the caller a reference. Parts that
 * values share stay shared, so release none of them until the archive is done with.
 *
 * It cannot fail, but a filter or a function over an infinite set holds code, which no other run
 * could read. Writing one sets `overrun`, and that archive must be thrown away. */
void value_archive(struct archive *archive, value *kept);
