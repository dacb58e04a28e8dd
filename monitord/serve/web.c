#include "serve/web.h"

#include "base/nanos.h"

#include <uv.h>

#define LONGEST_HEALTHY_TURN (30 * SECOND)

/* The daemon's own health. A violation is the monitored system's trouble, and leaves this alone. */
static void answer_health(void *context, const struct http_request *request,
                          struct http_response *response) {
    (void)request;
    struct web *web = context;
    const char *trouble = web->other_trouble;
    if ((nanos)uv_hrtime() - web->last_turn > LONGEST_HEALTHY_TURN)
        trouble = "the checking has stalled\n";
    else if (web->store_is_failing)
        trouble = "the database cannot be written\n";
    if (trouble)
        response->status = HTTP_UNAVAILABLE;
    text_add(&response->body, trouble ? trouble : "ok\n");
}

static const struct http_route routes[] = {
    {.path = "/healthz", .open = true, .answer = answer_health},
    {0},
};

bool web_start(struct web *web, const struct doors *doors, uv_async_t *bell, struct error *error) {
    if (doors->http.fd < 0)
        return true;
    desk_init(&web->desk, bell);
    web->last_turn = (nanos)uv_hrtime();
    struct http_setting setting = {routes, web, doors->token, doors->http_certificate,
                                   doors->http_key};
    web->server = http_start(&doors->http, &setting, error);
    if (!web->server)
        desk_free(&web->desk);
    return web->server;
}

void web_stop(struct web *web) {
    if (!web->server)
        return;
    desk_close(&web->desk);
    http_stop(web->server);
    desk_free(&web->desk);
    web->server = NULL;
}

void web_take_turn(struct web *web) {
    if (!web->server)
        return;
    web->last_turn = (nanos)uv_hrtime();
    web->store_is_failing = web->keeper->failing;
    web->other_trouble = web->keeper->monitor->trouble;
    desk_answer(&web->desk);
}

void web_end_turns(struct web *web) {
    if (web->server)
        desk_close(&web->desk);
}

bool web_ask(struct web *web, desk_question *question, void *context,
             struct http_response *response) {
    if (desk_ask(&web->desk, question, context))
        return true;
    http_refuse(response, HTTP_UNAVAILABLE, "the daemon is stopping, or too busy to answer");
    return false;
}
