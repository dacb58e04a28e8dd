/* The parts of findings and summaries, in words. Each takes NULL or a datum of any shape, since a
 * stored finding may come from another version, and adds nothing for what is missing. */
#pragma once

#include "event/datum.h"

/* NULL if the member is missing or null. */
const struct datum *member_of(const struct datum *object, const char *key);
/* An integer or a boolean member, or else 0. */
int64_t number_of(const struct datum *object, const char *key);
/* A string member, or else "". */
const char *string_of(const struct datum *object, const char *key);
/* How many items a list has, or pairs an object; 0 for anything else. */
size_t items_of(const struct datum *list);
size_t pairs_of(const struct datum *object);

/* Adds the separator unless the text is empty. */
void say_after(struct text *out, const char *separator);

/* A string without quotes; anything else as TLA+. */
void say_plainly(struct text *out, const struct datum *datum);
/* The items, plainly, with commas. */
void say_list(struct text *out, const struct datum *list);
/* "x = 1, y = 2" */
void say_bindings(struct text *out, const struct datum *object);
/* The same, but a function known only at some keys is shown by them: "x = 1, f[2] = 3" */
void say_changes(struct text *out, const struct datum *object);
/* "1,024 sections"; without a noun, just the number. */
void say_count(struct text *out, int64_t count, const char *noun);
/* A date where the time can be one, and else the number that the trace gave. */
void say_time(struct text *out, const struct datum *time);
/* Of {steps, time}: "3 steps", "20s", or both. */
void say_span(struct text *out, const struct datum *span);

/* These take an object with the fields named. */

/* action, args, stutter: "Move(1, 2, 5)" */
void say_step(struct text *out, const struct datum *object);
/* node, thread: "node a, thread 2" */
void say_who(struct text *out, const struct datum *object);
/* file, line, column: "Bank.tla:12:5" */
void say_place(struct text *out, const struct datum *object);
