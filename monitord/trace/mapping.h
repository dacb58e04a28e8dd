/* The LOG statements of a .mon, which say how the records of a file become events:
 *
 *     LOG when msg = "step"              which records count
 *     LOG node event.id                  any field of an event
 *     LOG label send = Send(event.to)    what a label becomes */
#pragma once

#include "trace/reader.h"
#include "trace/selector.h"

struct mapping;

/* With no .mon, the mapping is empty. */
struct mapping *mapping_load(const struct trace_options *options, struct error *error);
void mapping_free(struct mapping *mapping);

/* Whether it says enough to read a file of no other format: where the action or the state is. */
bool mapping_describes_log(const struct mapping *mapping);
bool mapping_has_label(const struct mapping *mapping, const struct datum *label);

/* Whether the record counts: by LOG when, or else by having the field that LOG action reads. */
bool mapping_selects(struct mapping *mapping, const struct subject *subject, bool *counts,
                     struct error *error);
/* Whether a line that cannot be parsed names a field that would hold its action or its state. */
bool mapping_may_select(const struct mapping *mapping, const char *line);
/* Sets the mapped fields in a document of our own format, then relabels it. */
bool mapping_fill(struct mapping *mapping, const struct subject *subject, struct datum *document,
                  struct error *error);
/* Applies the LOG label statement, if any, that names the document's action. */
bool mapping_relabel(struct mapping *mapping, const struct subject *subject, struct datum *document,
                     struct error *error);

/* As selectors_unused_paths. */
struct datum mapping_unused_paths(const struct mapping *mapping, struct arena *arena);

/* Sets or replaces a member of any object. It borrows the key. */
void document_set(struct arena *arena, struct datum *document, const char *key, struct datum value);
