/* The routes that describe the running engine. Only the description is made on the checking
 * thread; it is turned into JSON on the request's own. */
#include "serve/api.h"

#include "engine/inspect.h"
#include "engine/survey.h"
#include "report/report.h"
#include "serve/parameters.h"
#include "serve/web.h"
#include "json/json.h"

#include <string.h>

enum { USUAL_WAITS = 10, MOST_WAITS = 100 };

struct inquiry {
    const struct topic *topic;
    const struct web *web;
    const struct monitor *monitor;
    struct engine *engine; /* NULL in a cluster, where each partition has its own */
    struct leaf leaf;
    uint64_t waits;
    struct datum instance; /* null unless one is named */

    struct arena arena;
    struct datum answer; /* an object, which stays empty if there is nothing to describe */
};

static void put(struct inquiry *inquiry, const char *key, struct datum value) {
    datum_put(&inquiry->arena, &inquiry->answer, key, value);
}

static struct datum count_of(uint64_t count) {
    return datum_int((int64_t)count);
}

static struct datum time_or_null(nanos time) {
    return time == TIME_NONE ? datum_empty(DATUM_NULL) : datum_int(time);
}

static void put_leaf(struct inquiry *inquiry, const char *key) {
    put(inquiry, key, inquiry->leaf.items);
    put(inquiry, "next", inquiry->leaf.next ? count_of(inquiry->leaf.next) : (struct datum){0});
}

static struct datum describe_open(const struct publisher *publisher, struct arena *arena) {
    struct datum open = datum_empty(DATUM_OBJECT);
    size_t violations = publisher_open_violations(publisher);
    datum_put(arena, &open, "violations", count_of(violations));
    datum_put(arena, &open, "warnings", count_of(publisher->open.count - violations));
    datum_put(arena, &open, "inconclusive", count_of(publisher_open_doubts(publisher)));
    return open;
}

static void describe_status(struct inquiry *inquiry) {
    const struct web *web = inquiry->web;
    const struct keeper *keeper = web->keeper;
    struct engine_figures figures = monitor_figures(inquiry->monitor);
    const char *trouble = web_trouble(web);
    put(inquiry, "model", datum_literal(model_name(web->model)));
    put(inquiry, "verdict", datum_literal(web->pulse.verdict));
    put(inquiry, "since", datum_int(web->pulse.verdict_since));
    put(inquiry, "now", datum_int(keeper_now(keeper)));
    put(inquiry, "started_at", datum_int(web->pulse.started_at));
    put(inquiry, "run", keeper->path ? datum_int(keeper->run.id) : datum_empty(DATUM_NULL));
    put(inquiry, "cluster", datum_bool(!inquiry->engine));
    put(inquiry, "trouble",
        trouble ? datum_literal(arena_strndup(&inquiry->arena, trouble, strcspn(trouble, "\n")))
                : datum_empty(DATUM_NULL));
    put(inquiry, "open", describe_open(&inquiry->monitor->publisher, &inquiry->arena));
    put(inquiry, "sections", count_of(figures.sections));
    put(inquiry, "unchecked", count_of(figures.unchecked));
    put(inquiry, "inferred", count_of(figures.inferred));
    put(inquiry, "lost", count_of(figures.lost));
    put(inquiry, "instances", count_of(figures.instances));
    put(inquiry, "nodes", count_of(figures.nodes));
    put(inquiry, "lag",
        time_or_null(inquiry->engine ? engine_checking_lag(inquiry->engine) : TIME_NONE));
    put(inquiry, "samples", pulse_samples(&web->pulse, &inquiry->arena));
}

static struct datum describe_node(struct node_figures node, struct arena *arena) {
    struct datum object = datum_empty(DATUM_OBJECT);
    datum_put(arena, &object, "name", datum_copy(arena, node.name));
    datum_put(arena, &object, "status", datum_literal(node.status));
    datum_put(arena, &object, "latest", time_or_null(node.latest));
    datum_put(arena, &object, "lag", time_or_null(node.lag));
    datum_put(arena, &object, "quiet_for", datum_int(node.quiet_for));
    datum_put(arena, &object, "gaps", count_of(node.gaps));
    return object;
}

static void describe_nodes(struct inquiry *inquiry) {
    struct leaf *leaf = &inquiry->leaf;
    uint64_t at = leaf->from, count = engine_figures(inquiry->engine).nodes;
    leaf->items = datum_empty(DATUM_ARRAY);
    for (; at < count && leaf->items.count < leaf->limit; at++)
        datum_push(&inquiry->arena, &leaf->items,
                   describe_node(engine_node(inquiry->engine, at), &inquiry->arena));
    leaf->next = at < count ? at : 0;
    put_leaf(inquiry, "nodes");
}

static struct datum from_summary(struct inquiry *inquiry, const char *key) {
    struct datum summary = monitor_summary(inquiry->monitor, &inquiry->arena);
    return datum_copy(&inquiry->arena, datum_get(&summary, key));
}

static void describe_coverage(struct inquiry *inquiry) {
    put(inquiry, "coverage",
        inquiry->engine ? engine_coverage(inquiry->engine, &inquiry->arena)
                        : from_summary(inquiry, "coverage"));
    put(inquiry, "actions", report_actions(inquiry->web->model, &inquiry->arena));
}

static void describe_obligations(struct inquiry *inquiry) {
    put(inquiry, "obligations",
        inquiry->engine ? survey_obligations(inquiry->engine, inquiry->waits, &inquiry->arena)
                        : from_summary(inquiry, "obligations"));
}

static void describe_guards(struct inquiry *inquiry) {
    survey_guards(inquiry->engine, inquiry->instance.kind == DATUM_NULL ? NULL : &inquiry->instance,
                  &inquiry->leaf, &inquiry->arena);
    put_leaf(inquiry, "guards");
}

static void describe_instances(struct inquiry *inquiry) {
    survey_instances(inquiry->engine, &inquiry->leaf, &inquiry->arena);
    put_leaf(inquiry, "instances");
}

static void describe_state(struct inquiry *inquiry) {
    survey_state(inquiry->engine, &inquiry->instance, &inquiry->arena, &inquiry->answer);
}

struct topic {
    void (*describe)(struct inquiry *inquiry);
    bool needs_engine;
    const char *parameters[4]; /* with a NULL after the last */
};

static void ask(void *context) {
    struct inquiry *inquiry = context;
    inquiry->monitor = inquiry->web->keeper->monitor;
    inquiry->engine = inquiry->monitor->widen ? NULL : inquiry->monitor->engine;
    if (inquiry->engine || !inquiry->topic->needs_engine)
        inquiry->topic->describe(inquiry);
}

static void write_answer(const struct inquiry *inquiry, struct http_response *response) {
    if (inquiry->answer.count) {
        response->content_type = "application/json";
        json_write(&response->body, &inquiry->answer);
        text_add_char(&response->body, '\n');
    } else if (!inquiry->engine) {
        http_refuse(response, HTTP_NOT_IMPLEMENTED,
                    "a member of a cluster shows its findings and totals, but not this");
    } else if (inquiry->instance.kind == DATUM_STRING) {
        http_refuse(response, HTTP_NOT_FOUND, "no event has named the instance '%s'",
                    inquiry->instance.string);
    } else {
        http_refuse(response, HTTP_NOT_FOUND,
                    "the default instance has had no event: name another with ?instance=");
    }
}

static void inquire(struct web *web, const struct http_request *request, const struct topic *topic,
                    struct http_response *response) {
    const char *instance = parameter_text(request, "instance");
    struct inquiry inquiry = {.web = web,
                              .topic = topic,
                              .leaf.limit = USUAL_LIMIT,
                              .waits = USUAL_WAITS,
                              .instance = instance ? datum_literal(instance) : (struct datum){0},
                              .answer = datum_empty(DATUM_OBJECT)};
    if (parameters_allow(request, topic->parameters, response) &&
        parameter_number(request, "from", 0, INT64_MAX, &inquiry.leaf.from, response) &&
        parameter_number(request, "limit", 1, LARGEST_LIMIT, &inquiry.leaf.limit, response) &&
        parameter_number(request, "waits", 0, MOST_WAITS, &inquiry.waits, response) &&
        web_ask(web, ask, &inquiry, response))
        write_answer(&inquiry, response);
    arena_free(&inquiry.arena);
}

void api_status(void *web, const struct http_request *request, struct http_response *response) {
    static const struct topic topic = {.describe = describe_status};
    inquire(web, request, &topic, response);
}

void api_nodes(void *web, const struct http_request *request, struct http_response *response) {
    static const struct topic topic = {
        .describe = describe_nodes, .needs_engine = true, .parameters = {"from", "limit"}};
    inquire(web, request, &topic, response);
}

void api_coverage(void *web, const struct http_request *request, struct http_response *response) {
    static const struct topic topic = {.describe = describe_coverage};
    inquire(web, request, &topic, response);
}

void api_obligations(void *web, const struct http_request *request,
                     struct http_response *response) {
    static const struct topic topic = {.describe = describe_obligations, .parameters = {"waits"}};
    inquire(web, request, &topic, response);
}

void api_guards(void *web, const struct http_request *request, struct http_response *response) {
    static const struct topic topic = {.describe = describe_guards,
                                       .needs_engine = true,
                                       .parameters = {"instance", "from", "limit"}};
    inquire(web, request, &topic, response);
}

void api_instances(void *web, const struct http_request *request, struct http_response *response) {
    static const struct topic topic = {
        .describe = describe_instances, .needs_engine = true, .parameters = {"from", "limit"}};
    inquire(web, request, &topic, response);
}

void api_state(void *web, const struct http_request *request, struct http_response *response) {
    static const struct topic topic = {
        .describe = describe_state, .needs_engine = true, .parameters = {"instance"}};
    inquire(web, request, &topic, response);
}
