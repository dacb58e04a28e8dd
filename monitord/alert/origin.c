#include "alert/origin.h"

#include <ctype.h>
#include <unistd.h>

static bool is_label_name(const char *name) {
    for (const char *at = name; *at; at++)
        if (!isalnum((unsigned char)*at) && *at != '_')
            return false;
    return name[0] && !isdigit((unsigned char)name[0]);
}

static bool read_label(struct origin *origin, const char *written, struct arena *arena,
                       struct error *error) {
    static const char *const taken[] = {"alertname", "model", "severity", "kind", "excused",
                                        "finding",   "name",  "instance", "node"};
    size_t length = strcspn(written, "=");
    const char *name = arena_strndup(arena, written, length);
    if (!is_label_name(name) || !written[length] || !written[length + 1])
        return error_fail(error,
                          "--alert-label needs NAME=VALUE, with a name of letters, digits and _, "
                          "not '%s'",
                          written);
    for (size_t i = 0; i < COUNT_OF(taken); i++)
        if (strcmp(name, taken[i]) == 0)
            return error_fail(error, "--alert-label: alerts have a label '%s' of their own", name);
    if (datum_get(&origin->labels, name))
        return error_fail(error, "--alert-label: '%s' is given twice", name);
    datum_put(arena, &origin->labels, name, datum_literal(written + length + 1));
    return true;
}

static bool read_dashboard(struct origin *origin, const char *url, struct arena *arena,
                           struct error *error) {
    size_t length = strlen(url);
    while (length && url[length - 1] == '/')
        length--;
    origin->dashboard = arena_strndup(arena, url, length);
    bool suits = strncmp(origin->dashboard, "http://", 7) == 0 ||
                 strncmp(origin->dashboard, "https://", 8) == 0;
    for (size_t i = 0; i < length; i++)
        suits &= url[i] > ' ' && url[i] <= '~' && !strchr("#|<>\"", url[i]);
    return suits || error_fail(error,
                               "--dashboard-url needs a URL such as https://host/path, with no "
                               "blank or # in it, not '%s'",
                               url);
}

bool origin_read(struct origin *origin, const struct alerts_setting *setting, const char *model,
                 struct arena *arena, struct error *error) {
    *origin = (struct origin){.model = model, .labels = datum_empty(DATUM_OBJECT)};
    for (size_t i = 0; i < setting->labels.count; i++)
        if (!read_label(origin, setting->labels.items[i], arena, error))
            return false;
    return !setting->dashboard || read_dashboard(origin, setting->dashboard, arena, error);
}

/* An address that stands for every interface leads nowhere, so the machine's name replaces it. */
void origin_default_to(struct origin *origin, const char *url, struct arena *arena) {
    if (origin->dashboard || !url)
        return;
    const char *host = strstr(url, "://") + 3;
    char name[256] = "";
    bool is_wildcard = strncmp(host, "0.0.0.0:", 8) == 0 || strncmp(host, "[::]:", 5) == 0;
    origin->dashboard =
        is_wildcard && gethostname(name, sizeof name - 1) == 0
            ? arena_printf(arena, "%.*s%s%s", (int)(host - url), url, name, strrchr(url, ':'))
            : arena_strdup(arena, url);
}
