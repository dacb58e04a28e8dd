/* How a finding speaks of a section. */
#pragma once

#include "order/section.h"

/* Takes a violation, and the caller's reference to it. `position` is where it stands in time. */
struct violation_sink {
    void (*raise)(void *context, struct finding *violation, nanos position);
    void *context;
};

/* The action's name, or else what kind of event it is. */
const char *section_name(const struct section *section);
/* "Move(1, 2, 5)", "a stutter", "the take of "NodeA"". Lives in the arena. */
const char *section_label(const struct section *section, struct arena *arena);
/* "node a", "thread 2 of node a". Lives in the arena. */
const char *section_author(const struct section *section, struct arena *arena);

/* A finding at the section's place. With no `name`, it takes the section's. */
struct finding *section_finding(const struct section *section, enum finding_kind kind,
                                const char *name);
/* Adds whichever of node, thread, time, acquire, release, file, line and at it has. */
void section_add_place(const struct section *section, struct datum *object, struct arena *arena);
/* Adds whichever of action, args and stutter it reported. */
void section_add_step(const struct section *section, struct datum *object, struct arena *arena);
/* Names the other party to a fault. */
void blame_other(struct finding *finding, const struct section *other);

/* As datum_print, cut to a length that suits a message. Lives in the arena. */
const char *datum_brief(const struct datum *datum, struct arena *arena);
