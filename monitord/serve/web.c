#include "serve/web.h"

#include "base/nanos.h"

#include <uv.h>

#define LONGEST_HEALTHY_TURN (30 * SECOND)

enum { SERVICE_UNAVAILABLE = 503 };

/* The daemon's own health. A violation is the monitored system's trouble, and leaves this alone. */
static void answer_health(void *context, struct http_response *response) {
    struct web *web = context;
    const char *trouble = NULL;
    if ((nanos)uv_hrtime() - web->last_turn > LONGEST_HEALTHY_TURN)
        trouble = "the checking has stalled\n";
    else if (web->store_is_failing)
        trouble = "the database cannot be written\n";
    if (trouble)
        response->status = SERVICE_UNAVAILABLE;
    text_add(&response->body, trouble ? trouble : "ok\n");
}

static const struct http_route routes[] = {
    {.path = "/healthz", .open = true, .answer = answer_health},
    {0},
};

bool web_start(struct web *web, const struct doors *doors, struct error *error) {
    if (doors->http.fd < 0)
        return true;
    web_post(web, false);
    struct http_setting setting = {routes, web, doors->token, doors->http_certificate,
                                   doors->http_key};
    web->server = http_start(&doors->http, &setting, error);
    return web->server;
}

void web_stop(struct web *web) {
    http_stop(web->server);
    web->server = NULL;
}

void web_post(struct web *web, bool store_is_failing) {
    web->last_turn = (nanos)uv_hrtime();
    web->store_is_failing = store_is_failing;
}
