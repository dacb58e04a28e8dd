/* Times as text. */
#pragma once

#include "base/nanos.h"

/* Reads RFC 3339: "2026-03-01T12:00:00.25Z", or with an offset in place of the Z. */
bool timestamp_parse(const char *string, size_t length, nanos *time, struct error *error);

/* Writes RFC 3339 in UTC, with 0, 3, 6 or 9 decimals: as few as keep it exact. */
void timestamp_print(struct text *out, nanos time);
