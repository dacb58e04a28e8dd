/* A parcel as JSON Lines, for a file that `monitord check` reads. */
#pragma once

#include "buffer.h"
#include "record.h"

/* The parcel's conversion is settled. */
void lines_write(struct buffer *out, const char *node, const struct parcel *parcel);
