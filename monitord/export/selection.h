/* The part of a reel that is exported, as lines of JSON. */
#pragma once

#include "export/reel.h"

enum breadth {
    BREADTH_UP_TO_FINDING, /* its instance, until the sections beside it are over, with no ticks */
    BREADTH_INSTANCE,
    BREADTH_ALL,
};

struct selection {
    struct reel *reel;
    nanos end;  /* sections that last beyond it have an unknown outcome */
    nanos tick; /* the trace must reach this time; or TIME_NONE */
};

/* The last time that the finding, in JSON, speaks of; or TIME_NONE. */
nanos finding_last_moment(const struct datum *finding);
/* Whether the frame was read from the finding's file and line, or the finding names none. */
bool frame_is_at(const struct reel *reel, const struct frame *frame, const struct datum *finding);

/* Marks the reel's frames, so it replaces any earlier selection from that reel. */
struct selection selection_make(struct reel *reel, const struct evidence *evidence,
                                enum breadth breadth);

/* The line has no newline. `frame` is NULL for a line that was added. False ends the reading. */
typedef bool line_taker(void *context, const struct text *line, struct frame *frame);
void selection_each_line(const struct selection *selection, line_taker *take, void *context);
