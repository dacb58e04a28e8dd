#include "model/bundle.h"

#include "model/core.h"

static struct datum string_or_null(struct arena *arena, const char *string) {
    return string ? datum_string(arena, string) : datum_empty(DATUM_NULL);
}

struct datum bundle_paths(const struct model_files *files, struct arena *arena) {
    struct datum paths = datum_empty(DATUM_OBJECT), folders = datum_empty(DATUM_ARRAY);
    for (size_t i = 0; i < files->include_count; i++)
        datum_push(arena, &folders, datum_string(arena, files->include_folders[i]));
    datum_put(arena, &paths, "spec", datum_string(arena, files->spec));
    datum_put(arena, &paths, "config", string_or_null(arena, files->config));
    datum_put(arena, &paths, "monitor", string_or_null(arena, files->monitor));
    datum_put(arena, &paths, "include", folders);
    return paths;
}

struct datum model_bundle(const struct model *model, struct arena *arena) {
    struct datum bundle = datum_empty(DATUM_OBJECT), texts = datum_empty(DATUM_ARRAY);
    VECTOR_EACH(source, &model->spec->sources) {
        struct datum file = datum_empty(DATUM_ARRAY);
        datum_push(arena, &file, datum_literal((*source)->path));
        datum_push(arena, &file, datum_literal((*source)->text));
        datum_push(arena, &texts, file);
    }
    datum_put(arena, &bundle, "paths", model->paths);
    datum_put(arena, &bundle, "texts", texts);
    return bundle;
}

static const char *string_in(const struct datum *datum) {
    return datum && datum->kind == DATUM_STRING ? datum->string : NULL;
}

static bool is_model_file(const char *path) {
    const char *ending = strrchr(path, '.');
    return ending && (!strcmp(ending, ".tla") || !strcmp(ending, ".mon"));
}

/* A module that the bundle lacks was absent, whatever lies on the disk today. */
static enum host_read read_file(void *context, const char *path, struct text *bytes,
                                struct error *error) {
    const struct bundle_host *host = context;
    const struct datum *texts = datum_get(host->bundle, "texts");
    for (size_t i = 0; i < datum_array_length(texts); i++) {
        const struct datum *file = &texts->items[i];
        if (datum_array_length(file) == 2 && string_in(&file->items[0]) &&
            string_in(&file->items[1]) && !strcmp(file->items[0].string, path)) {
            text_add(bytes, file->items[1].string);
            return HOST_READ_OK;
        }
    }
    if (!is_model_file(path))
        return host->outer->read_file(host->outer->context, path, bytes, error);
    error_set(error, "%s: it is not among the stored files", path);
    return HOST_READ_ABSENT;
}

static bool is_interrupted(void *context) {
    const struct host *outer = ((const struct bundle_host *)context)->outer;
    return outer->interrupted && outer->interrupted(outer->context);
}

struct model *bundle_load(struct bundle_host *host, struct error *error) {
    host->host = (struct host){host, read_file, host->outer->environment, NULL, is_interrupted};
    const struct datum *paths = datum_get(host->bundle, "paths");
    const struct datum *include = datum_get(paths, "include");
    VECTOR(const char *) folders = {0};
    for (size_t i = 0; i < datum_array_length(include); i++)
        if (string_in(&include->items[i]))
            vector_push(&folders, include->items[i].string);
    struct model_files files = {
        string_in(datum_get(paths, "spec")), string_in(datum_get(paths, "config")),
        string_in(datum_get(paths, "monitor")), folders.items, folders.count};
    struct model *model = files.spec ? model_load(&files, &host->host, error) : NULL;
    if (!files.spec)
        error_set(error, "its files are damaged");
    vector_free(&folders);
    return model;
}
