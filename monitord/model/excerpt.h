/* A reason carries the text around its place, so that it can be shown where the specification's
 * files are not at hand, or have changed. */
#pragma once

#include "event/datum.h"
#include "syntax/source.h"

/* Puts end_line and end_column, which are just past the span, and unless its lines are huge,
 * excerpt: {line, text}. */
void add_excerpt(struct datum *reason, struct span span, struct arena *arena);
