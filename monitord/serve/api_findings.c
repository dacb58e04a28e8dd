/* The routes that list findings. Each request reads the database on a connection of its own. */
#include "serve/api.h"

#include "serve/parameters.h"
#include "serve/web.h"
#include "store/filter.h"
#include "json/json.h"

#include <inttypes.h>

struct lookup {
    struct web *web;
    struct filter filter;
    VECTOR(const char *) choices[FIELD_COUNT];
    uint64_t limit;

    struct arena arena;
    VECTOR(const char *) found; /* as JSON, oldest first */
    struct datum changes;       /* of the one finding that the filter names */
    bool worked;
    struct error error;
};

static void lookup_free(struct lookup *lookup) {
    for (enum query_field field = 0; field < FIELD_COUNT; field++)
        vector_free(&lookup->choices[field]);
    vector_free(&lookup->found);
    arena_free(&lookup->arena);
}

static bool take_finding(void *context, const char *json, struct error *error) {
    (void)error;
    struct lookup *lookup = context;
    vector_push(&lookup->found, arena_strdup(&lookup->arena, json));
    return true;
}

static void read_shelf(void *context) {
    struct lookup *lookup = context;
    lookup->worked = shelf_find(lookup->web->shelf, &lookup->filter, lookup->limit, take_finding,
                                lookup, &lookup->error);
}

static void read_database(struct lookup *lookup, const char *path) {
    struct database database;
    struct error *error = &lookup->error;
    uint64_t id = lookup->filter.id;
    if (!database_open(&database, path, DATABASE_READ, error))
        return;
    lookup->worked =
        query_findings(database.db, &lookup->filter, lookup->limit, take_finding, lookup, error) &&
        (!id || query_changes(database.db, id, &lookup->arena, &lookup->changes, error));
    database_close(&database);
}

static bool look_up(struct lookup *lookup, struct http_response *response) {
    const char *path = lookup->web->keeper->path;
    lookup->changes = datum_empty(DATUM_ARRAY);
    if (path)
        read_database(lookup, path);
    else if (!web_ask(lookup->web, read_shelf, lookup, response))
        return false;
    response->content_type = "application/json";
    if (!lookup->worked)
        http_refuse(response, HTTP_FAILED, "%s", lookup->error.message);
    return lookup->worked;
}

/* Words may be joined by commas. Names may hold commas, so they can only be repeated. */
static bool add_choice(struct lookup *lookup, enum query_field field, const char *written,
                       struct error *error) {
    uint64_t run;
    if (field == FIELD_RUN && !read_whole_number(written, &run))
        return error_fail(error, "takes the number of a run, and not '%s'", written);
    if (field > FIELD_STATUS) {
        vector_push(&lookup->choices[field], written);
        return true;
    }
    do {
        size_t length = strcspn(written, ","), index;
        if (!filter_find_word(field, written, length, &index, error))
            return false;
        vector_push(&lookup->choices[field], filter_word(field, index));
        written += length;
    } while (*written++);
    return true;
}

static bool read_condition(struct lookup *lookup, const struct http_parameter *parameter,
                           struct error *error) {
    const char *name = parameter->name, *value = parameter->value;
    struct filter *filter = &lookup->filter;
    if (strcmp(name, "since") == 0 || strcmp(name, "until") == 0) {
        if (filter_read_time(value, name[0] == 's' ? &filter->since : &filter->until, error))
            return true;
        error_prefix(error, "takes a duration or an RFC 3339 time: ");
        return false;
    }
    if (strcmp(name, "unacknowledged") == 0) {
        filter->unacknowledged = strcmp(value, "false") != 0;
        return !filter->unacknowledged || !*value || strcmp(value, "true") == 0 ||
               error_fail(error, "takes true or false, and not '%s'", value);
    }
    for (enum query_field field = 0; field < FIELD_COUNT; field++)
        if (strcmp(name, query_field_name(field)) == 0)
            return add_choice(lookup, field, value, error);
    return true;
}

static bool read_filter(struct lookup *lookup, const struct http_request *request,
                        struct http_response *response) {
    static const char *const names[] = {"kind",     "severity", "status", "name",  "node",
                                        "instance", "run",      "since",  "until", "unacknowledged",
                                        "before",   "limit",    NULL};
    if (!parameters_allow(request, names, response))
        return false;
    VECTOR_EACH(parameter, &request->query) {
        if (!read_condition(lookup, parameter, &lookup->error)) {
            http_refuse(response, HTTP_BAD_REQUEST, "%s %s", parameter->name,
                        lookup->error.message);
            return false;
        }
    }
    for (enum query_field field = 0; field < FIELD_COUNT; field++)
        lookup->filter.choices[field] =
            (struct query_choices){lookup->choices[field].items, lookup->choices[field].count};
    return parameter_number(request, "before", 1, INT64_MAX, &lookup->filter.before_id, response) &&
           parameter_number(request, "limit", 1, LARGEST_LIMIT, &lookup->limit, response);
}

/* One more than a page was asked for, and shows whether another follows. */
static void write_page(struct lookup *lookup, struct text *out) {
    size_t extra = lookup->found.count == lookup->limit;
    text_add(out, "{\"findings\":[");
    for (size_t i = lookup->found.count; i-- > extra;)
        text_printf(out, "%s%s", lookup->found.items[i], i > extra ? "," : "");
    struct datum last = {0};
    if (extra)
        json_parse_plain(lookup->found.items[1], strlen(lookup->found.items[1]), &lookup->arena,
                         &last, &lookup->error);
    const struct datum *id = datum_get(&last, "id");
    text_add(out, "],\"next\":");
    json_write(out, id ? id : &(struct datum){0});
    text_add(out, "}\n");
}

void api_findings(void *web, const struct http_request *request, struct http_response *response) {
    struct lookup lookup = {.web = web, .limit = USUAL_LIMIT};
    if (read_filter(&lookup, request, response)) {
        lookup.limit++;
        if (look_up(&lookup, response))
            write_page(&lookup, &response->body);
    }
    lookup_free(&lookup);
}

static void write_finding(const struct lookup *lookup, struct http_response *response) {
    if (!lookup->found.count) {
        http_refuse(response, HTTP_NOT_FOUND, "there is no finding %" PRIu64, lookup->filter.id);
        return;
    }
    const char *object = lookup->found.items[0];
    text_append(&response->body, object, strlen(object) - 1);
    text_add(&response->body, ",\"changes\":");
    json_write(&response->body, &lookup->changes);
    text_add(&response->body, "}\n");
}

void api_finding(void *web, const struct http_request *request, struct http_response *response) {
    struct lookup lookup = {.web = web, .limit = 1};
    if (!read_whole_number(request->rest, &lookup.filter.id) || !lookup.filter.id)
        http_refuse(response, HTTP_NOT_FOUND,
                    "'%s' is not the id of a finding, which is a number from 1 up", request->rest);
    else if (parameters_allow(request, (const char *const[]){NULL}, response) &&
             look_up(&lookup, response))
        write_finding(&lookup, response);
    lookup_free(&lookup);
}
