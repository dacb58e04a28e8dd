#include "serve/desk.h"

#define PATIENCE (8 * SECOND)
/* Unused time for answers is saved up to this much, so that a page's few questions do not wait. */
#define SAVINGS (50 * MILLISECOND)

enum { TIME_DIVISOR = 10 };

enum visit { VISIT_WAITING, VISIT_BEING_ANSWERED, VISIT_ANSWERED };

/* It lives on the asker's stack. */
struct visitor {
    desk_question *question;
    void *context;
    enum visit visit;
    struct visitor *next;
};

void desk_init(struct desk *desk, uv_async_t *bell) {
    *desk = (struct desk){.bell = bell};
    if (uv_mutex_init(&desk->mutex) != 0 || uv_cond_init(&desk->answered) != 0)
        abort();
}

void desk_close(struct desk *desk) {
    uv_mutex_lock(&desk->mutex);
    desk->closed = true;
    uv_cond_broadcast(&desk->answered);
    uv_mutex_unlock(&desk->mutex);
}

void desk_free(struct desk *desk) {
    uv_cond_destroy(&desk->answered);
    uv_mutex_destroy(&desk->mutex);
}

/* The link in the queue that points to the visitor; for NULL, the queue's end. */
static struct visitor **link_to(struct desk *desk, const struct visitor *visitor) {
    struct visitor **link = &desk->queue;
    while (*link && *link != visitor)
        link = &(*link)->next;
    return link;
}

bool desk_ask(struct desk *desk, desk_question *question, void *context) {
    struct visitor visitor = {question, context, VISIT_WAITING, NULL};
    nanos deadline = (nanos)uv_hrtime() + PATIENCE;
    uv_mutex_lock(&desk->mutex);
    *link_to(desk, NULL) = &visitor;
    uv_async_send(desk->bell);
    for (nanos left = PATIENCE; visitor.visit == VISIT_WAITING && !desk->closed && left > 0;
         left = deadline - (nanos)uv_hrtime())
        uv_cond_timedwait(&desk->answered, &desk->mutex, (uint64_t)left);
    while (visitor.visit == VISIT_BEING_ANSWERED)
        uv_cond_wait(&desk->answered, &desk->mutex);
    if (visitor.visit == VISIT_WAITING)
        *link_to(desk, &visitor) = visitor.next;
    uv_mutex_unlock(&desk->mutex);
    return visitor.visit == VISIT_ANSWERED;
}

void desk_answer(struct desk *desk) {
    uv_mutex_lock(&desk->mutex);
    for (nanos now; desk->queue && (now = (nanos)uv_hrtime()) >= desk->opens_at;) {
        struct visitor *visitor = desk->queue;
        desk->queue = visitor->next;
        visitor->visit = VISIT_BEING_ANSWERED;
        uv_mutex_unlock(&desk->mutex);
        visitor->question(visitor->context);
        nanos cost = (nanos)uv_hrtime() - now;
        desk->opens_at = nanos_max(desk->opens_at, now - SAVINGS) + cost * TIME_DIVISOR;
        uv_mutex_lock(&desk->mutex);
        visitor->visit = VISIT_ANSWERED;
        uv_cond_broadcast(&desk->answered);
    }
    uv_mutex_unlock(&desk->mutex);
}
