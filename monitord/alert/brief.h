/* A brief is a finding as alerts tell it: a few of its fields, each of bounded size. */
#pragma once

#include "event/datum.h"

/* The daemon, as its messages name it. */
struct origin {
    const char *model;
    const char *dashboard; /* a URL with no final slash, or NULL */
    struct datum labels;   /* an object of strings */
};

/* Of a finding as report_finding describes it, or of another brief. It borrows nothing. */
struct datum brief_of(const struct datum *finding, struct arena *arena);

bool brief_has_status(const struct datum *brief, const char *status);

/* These give NULL if there is no dashboard. */
const char *link_to_finding(const struct origin *origin, const struct datum *brief,
                            struct arena *arena);
/* To the findings with the `kind` and the `status` of this object. */
const char *link_to_its_like(const struct origin *origin, const struct datum *object,
                             struct arena *arena);
