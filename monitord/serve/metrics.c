#include "serve/metrics.h"

#include "engine/inspect.h"
#include "report/phrase.h"
#include "serve/web.h"

static void expose_one(struct exposition *to, const char *name, const char *help, uint64_t count) {
    expose_family(to, name, help);
    expose_count(to, count);
}

static void label_kind(struct exposition *to, enum finding_kind kind) {
    expose_label(to, "kind", finding_kind_name(kind));
    expose_label(to, "severity", kind <= FINDING_PROTOCOL ? "violation" : "warning");
}

static void expose_findings(struct exposition *to, const struct publisher *publisher) {
    static const char *const verdicts[] = {"conforms", "inconclusive", "violation"};
    expose_family(to, "monitord_verdict", "1 for the verdict of the findings that are open.");
    for (size_t i = 0; i < COUNT_OF(verdicts); i++) {
        expose_label(to, "verdict", verdicts[i]);
        expose_count(to, strcmp(verdicts[i], publisher_verdict(publisher)) == 0);
    }
    expose_family(to, "monitord_findings_total", "Findings raised in this run.");
    for (enum finding_kind kind = 0; kind < FINDING_KIND_COUNT; kind++) {
        label_kind(to, kind);
        expose_count(to, publisher->raised[kind]);
    }
    expose_family(to, "monitord_findings_open", "Findings neither resolved nor retracted.");
    for (enum finding_kind kind = 0; kind < FINDING_KIND_COUNT; kind++) {
        for (int excused = 0; excused <= (kind == FINDING_OBLIGATION); excused++) {
            label_kind(to, kind);
            expose_label(to, "excused", excused ? "true" : "false");
            expose_count(to, publisher->open_counts[kind][excused]);
        }
    }
}

static void expose_totals(struct exposition *to, const struct datum *summary) {
    static const struct {
        const char *key, *name, *help;
    } totals[] = {
        {"sections", "monitord_sections_total", "Sections received in this run."},
        {"unchecked", "monitord_sections_unchecked", "Sections received and not yet placed."},
        {"inferred", "monitord_inferred_steps_total",
         "Steps of the environment that were inferred."},
        {"lost", "monitord_lost_events_total", "Events that nodes are known to have lost."},
        {"instances", "monitord_instances", "Instances of the model."},
        {"nodes", "monitord_nodes", "Nodes seen in this run."}};
    for (size_t i = 0; i < COUNT_OF(totals); i++)
        expose_one(to, totals[i].name, totals[i].help, (uint64_t)number_of(summary, totals[i].key));
    const struct datum *coverage = member_of(summary, "coverage");
    expose_family(to, "monitord_action_steps_total", "Steps that went through each action.");
    for (size_t i = 0; i < pairs_of(coverage); i++) {
        expose_label(to, "action", coverage->items[2 * i].string);
        expose_count(to, (uint64_t)coverage->items[2 * i + 1].integer);
    }
}

static bool is_namesake(const struct datum *a, const struct datum *b) {
    return strcmp(string_of(a, "name"), string_of(b, "name")) == 0 &&
           strcmp(string_of(a, "kind"), string_of(b, "kind")) == 0;
}

/* `key` NULL is the oldest wait, in billionths of the horizon. */
static int64_t figure_of(const struct datum *obligation, const char *key) {
    if (key)
        return number_of(obligation, key);
    const struct datum *horizon = member_of(obligation, "horizon");
    int64_t length = nanos_max(number_of(horizon, "steps") + number_of(horizon, "time"), 1);
    double ratio = (double)number_of(obligation, "oldest") / (double)length;
    return ratio < 1e9 ? (int64_t)(ratio * 1e9) : INT64_MAX;
}

/* A series may stand only once, so formulas of one name make one. */
static void expose_figure(struct exposition *to, const struct datum *all, const char *key) {
    for (size_t i = 0; i < items_of(all); i++) {
        bool is_first = number_of(&all->items[i], "monitored");
        int64_t figure = 0;
        for (size_t j = 0; is_first && j < items_of(all); j++) {
            if (!is_namesake(&all->items[i], &all->items[j]) ||
                !number_of(&all->items[j], "monitored"))
                continue;
            is_first = j >= i;
            int64_t part = figure_of(&all->items[j], key);
            figure = key ? figure + part : nanos_max(figure, part);
        }
        if (!is_first)
            continue;
        expose_label(to, "kind", string_of(&all->items[i], "kind"));
        expose_label(to, "name", string_of(&all->items[i], "name"));
        if (key)
            expose_count(to, (uint64_t)figure);
        else
            expose_billionths(to, figure);
    }
}

static void expose_obligations(struct exposition *to, const struct datum *all) {
    expose_family(to, "monitord_obligations_pending", "Waits under way, overdue ones included.");
    expose_figure(to, all, "pending");
    expose_family(to, "monitord_obligations_overdue", "Waits that have an open warning.");
    expose_figure(to, all, "overdue");
    expose_family(to, "monitord_obligations_met_total", "Waits that have ended.");
    expose_figure(to, all, "met");
    expose_family(to, "monitord_obligations_oldest_ratio",
                  "The longest wait under way, as a share of its horizon.");
    expose_figure(to, all, NULL);
}

static void expose_nodes(struct exposition *to, const struct engine *engine) {
    static const char *const statuses[] = {"speaking", "silent", "left", "vanished", "ended"};
    uint64_t counts[COUNT_OF(statuses)] = {0}, nodes = engine_figures(engine).nodes;
    nanos lag = 0;
    for (size_t at = 0; at < nodes; at++) {
        struct node_figures node = engine_node(engine, at);
        lag = nanos_max(lag, node.lag);
        for (size_t i = 0; i < COUNT_OF(statuses); i++)
            counts[i] += strcmp(node.status, statuses[i]) == 0;
    }
    expose_family(to, "monitord_nodes_by_status", "Nodes that have each status.");
    for (size_t i = 0; i < COUNT_OF(statuses); i++) {
        expose_label(to, "status", statuses[i]);
        expose_count(to, counts[i]);
    }
    expose_family(to, "monitord_node_lag_seconds",
                  "How far the slowest node's watermark is behind the latest event.");
    expose_billionths(to, lag);
}

static void expose_search(struct exposition *to, const struct engine *engine) {
    expose_one(to, "monitord_search_ticks_total", "Effort of the search, in the unit of --effort.",
               engine_figures(engine).ticks);
    expose_family(to, "monitord_checking_lag_seconds",
                  "How far the oldest section not yet placed is behind the latest event.");
    expose_billionths(to, engine_checking_lag(engine));
}

static void expose_alerts(struct exposition *to, const struct alerts *alerts) {
    static const char *const families[][2] = {
        {"monitord_alert_messages_total", "Messages that a destination has accepted."},
        {"monitord_alert_failures_total", "Attempts at a message that failed."},
        {"monitord_alerts_waiting", "Changes of findings that a destination has yet to hear of."},
        {"monitord_alert_destination_failing", "1 if the last attempt at a message failed."}};
    for (size_t family = 0; family < COUNT_OF(families); family++) {
        expose_family(to, families[family][0], families[family][1]);
        const struct destination *each;
        for (size_t i = 0; (each = alerts_destination(alerts, i)); i++) {
            uint64_t figures[] = {each->sent, each->failed,
                                  each->outbox->kind->waiting(each->outbox),
                                  each->cadence.backoff != 0};
            expose_label(to, "destination", each->name);
            expose_count(to, figures[family]);
        }
    }
}

static void expose_process(struct exposition *to, const struct web *web) {
    expose_family(to, "monitord_model_info", "1, labelled with the model's name.");
    expose_label(to, "model", model_name(web->model));
    expose_count(to, 1);
    expose_one(to, "monitord_healthy", "0 while /healthz fails.", !web_trouble(web));
    expose_family(to, "process_start_time_seconds", "When the daemon started, in Unix time.");
    expose_billionths(to, web->pulse.started_at);
    uv_rusage_t usage;
    if (uv_getrusage(&usage) == 0) {
        expose_family(to, "process_cpu_seconds_total", "User and system CPU time.");
        expose_billionths(to, (usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) * SECOND +
                                  (usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) * 1000);
    }
    size_t resident;
    if (uv_resident_set_memory(&resident) == 0)
        expose_one(to, "process_resident_memory_bytes", "Resident memory.", resident);
}

struct scrape {
    struct web *web;
    struct text *out;
};

static void expose_all(void *context) {
    const struct scrape *scrape = context;
    const struct monitor *monitor = scrape->web->keeper->monitor;
    struct exposition to = {.out = scrape->out, .peaks = &scrape->web->peaks};
    struct arena arena = {0};
    struct datum summary = monitor_summary(monitor, &arena);
    expose_findings(&to, &monitor->publisher);
    expose_totals(&to, &summary);
    expose_obligations(&to, member_of(&summary, "obligations"));
    if (!monitor->widen) {
        expose_nodes(&to, monitor->engine);
        expose_search(&to, monitor->engine);
    }
    expose_alerts(&to, monitor->publisher.alerts);
    expose_process(&to, scrape->web);
    arena_free(&arena);
}

void metrics_answer(void *web, const struct http_request *request, struct http_response *response) {
    (void)request;
    if (web_ask(web, expose_all, &(struct scrape){web, &response->body}, response))
        response->content_type = "text/plain; version=0.0.4; charset=utf-8";
}
