/* Where other threads put questions to the checking thread, which answers them between two turns.
 * Answering takes at most a tenth of its time, however many ask and however often. */
#pragma once

#include "base/nanos.h"

#include <uv.h>

/* Runs on the checking thread while the asker waits, so it may use both the engine and what the
 * context points to. It must change nothing that a verdict depends on, since no journal records
 * it, and must copy whatever it hands back. */
typedef void desk_question(void *context);

struct desk {
    uv_async_t *bell; /* wakes the loop */
    nanos opens_at;   /* the checking thread's alone */

    uv_mutex_t mutex; /* guards the rest */
    uv_cond_t answered;
    struct visitor *queue;
    bool closed;
};

/* The desk must not move. */
void desk_init(struct desk *desk, uv_async_t *bell);
/* Sends away those who wait, and all who come later. */
void desk_close(struct desk *desk);
/* Nobody may be asking. */
void desk_free(struct desk *desk);

/* From any other thread. False, with the question not run, if the desk is closed or the checking
 * thread did not get to it in some seconds. */
bool desk_ask(struct desk *desk, desk_question *question, void *context);
/* The checking thread calls this in every turn. */
void desk_answer(struct desk *desk);
