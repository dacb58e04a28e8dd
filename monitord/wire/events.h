/* An event as an Event message, and back. */
#pragma once

#include "event/event.h"
#include "wire/values.h"

#include <ghostlock.pb-c.h>

/* What an event takes from those before it in its batch. A zeroed one begins a batch. */
struct batch_context {
    nanos time;
    struct datum thread;
};

/* Fills in all that the message gives, and leaves the batch's fields alone. The thread lives in
 * `batch_arena` and the rest in `arena`. Even after a failure, the context suits the next event. */
bool event_from_message(const Ghostlock__Event *message, struct batch_context *context,
                        const struct name_table *names, struct arena *batch_arena,
                        struct arena *arena, struct event *event, struct error *error);

/* The message and the context borrow from the arena. */
void event_to_message(const struct event *event, struct batch_context *context,
                      struct name_table *names, struct arena *arena, struct text *scratch,
                      Ghostlock__Event *message);
