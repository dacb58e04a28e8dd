#include "serve/web.h"

#include "base/nanos.h"
#include "report/html.h"
#include "serve/api.h"
#include "serve/metrics.h"

#include <uv.h>

#define LONGEST_HEALTHY_TURN (30 * SECOND)

const char *web_trouble(const struct web *web) {
    if ((nanos)uv_hrtime() - web->last_turn > LONGEST_HEALTHY_TURN)
        return "the checking has stalled\n";
    return web->store_is_failing ? "the database cannot be written\n" : web->other_trouble;
}

static void answer_health(void *web, const struct http_request *request,
                          struct http_response *response) {
    (void)request;
    const char *trouble = web_trouble(web);
    if (trouble)
        response->status = HTTP_UNAVAILABLE;
    text_add(&response->body, trouble ? trouble : "ok\n");
}

/* It holds no data, and asks for the token if the API wants one. */
static void answer_page(void *context, const struct http_request *request,
                        struct http_response *response) {
    (void)context, (void)request;
    response->content_type = "text/html; charset=utf-8";
    html_write_page(&response->body, NULL);
}

static const struct http_route routes[] = {
    {.path = "/", .open = true, .answer = answer_page},
    {.path = "/api/status", .answer = api_status},
    {.path = "/api/findings", .answer = api_findings},
    {.path = "/api/findings/", .is_prefix = true, .answer = api_finding},
    {.path = "/api/nodes", .answer = api_nodes},
    {.path = "/api/coverage", .answer = api_coverage},
    {.path = "/api/obligations", .answer = api_obligations},
    {.path = "/api/guards", .answer = api_guards},
    {.path = "/api/instances", .answer = api_instances},
    {.path = "/api/state", .answer = api_state},
    {.path = "/metrics", .answer = metrics_answer},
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
    if (!web->server) {
        desk_free(&web->desk);
        return false;
    }
    pulse_begin(&web->pulse, web->keeper);
    if (!web->keeper->path)
        web->shelf = web->keeper->monitor->publisher.shelf = shelf_new();
    return true;
}

void web_stop(struct web *web) {
    if (!web->server)
        return;
    desk_close(&web->desk);
    http_stop(web->server);
    desk_free(&web->desk);
    web->server = NULL;
    vector_free(&web->peaks);
    shelf_free(web->shelf);
    web->shelf = web->keeper->monitor->publisher.shelf = NULL;
}

void web_take_turn(struct web *web) {
    if (!web->server)
        return;
    web->last_turn = (nanos)uv_hrtime();
    web->store_is_failing = web->keeper->failing;
    web->other_trouble = web->keeper->monitor->trouble;
    pulse_take(&web->pulse, web->keeper);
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
