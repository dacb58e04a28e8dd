/* An event as one line of JSON, the same in files and on the socket. */
#pragma once

#include "event/event.h"

/* Checks each field's shape and refuses fields that contradict each other. The event lives in the
 * arena; its `file` and `line` are left empty, and the error names no place. After a failure,
 * `event->node` is the line's node if that much could be read, and else null.
 *
 * `slip` may be NULL. Otherwise it is set to NULL, or to a warning, in the arena, about an unknown
 * field that looks like a slip for one of ours. The same slip always gives the same words. */
bool event_from_json(const char *line, size_t length, struct arena *arena, struct event *event,
                     const char **slip, struct error *error);

/* The same for a line that json_parse_plain has read. Changes the document and borrows from it. */
bool event_from_document(struct datum *document, struct arena *arena, struct event *event,
                         const char **slip, struct error *error);

/* Appends a line, without its newline, that event_from_json reads back. It leaves out `file` and
 * `line`. */
void event_to_json(struct text *out, const struct event *event);
