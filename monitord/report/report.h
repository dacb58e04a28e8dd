/* Findings and summaries, as JSON and for people. Each is first described as a datum, which
 * json_write turns into JSON and the printers below turn into text. So a finding that was stored
 * as JSON and parsed again prints as a fresh one does. */
#pragma once

#include "engine/engine.h"

/* An object: id, kind, severity, name, message, instance, node, time (these three null if there is
 * none), status, count; then last_time, file, line, follows and excused_by where they apply; then
 * the fields of `detail`. It borrows from the finding. */
struct datum report_finding(const struct finding *finding, struct arena *arena);

/* An object: verdict, sections, inferred, instances, nodes, lost, unchecked, coverage and
 * obligations. */
struct datum report_summary(const struct engine *engine, const char *verdict, struct arena *arena);

/* An array with an object for each: name, parameters, guards, environment, file and line. */
struct datum report_actions(const struct model *model, struct arena *arena);

/* An object: model, actions, obligations and release_within. */
struct datum report_outline(const struct model *model, const struct engine *engine,
                            struct arena *arena);

/* The printers append whole lines. They take any datum, skip what is missing, show fields that
 * they do not know plainly, and escape control characters. `colour` adds ANSI colours. */
void report_print_finding(struct text *out, const struct datum *finding, bool colour);
/* One line, for lists and logs: time, severity, id, kind, name, status, place, count, message. */
void report_print_finding_line(struct text *out, const struct datum *finding, bool colour);
void report_print_summary(struct text *out, const struct datum *summary, bool colour);
void report_print_outline(struct text *out, const struct datum *outline, bool colour);

/* Appends text from outside so that it cannot command a terminal: control characters and stray
 * bytes become escapes such as \x1b. Newlines and tabs stay if `keep_layout`. */
void report_escape(struct text *out, const char *bytes, size_t length, bool keep_layout);
