/* Loads a specification from text, with no library. It is a header so that the tests of the stages
 * above can use it too. */
#pragma once

#include "ir/spec.h"
#include "testing.h"

struct text_spec {
    const char *body, *config;
    struct host host;
    struct spec *spec;
};

static inline enum host_read text_spec_read(void *context, const char *path, struct text *bytes,
                                            struct error *error) {
    const struct text_spec *loaded = context;
    if (!strcmp(path, "Test.cfg")) {
        text_add(bytes, loaded->config);
    } else if (!strcmp(path, "Test.tla")) {
        text_printf(bytes, "---- MODULE Test ---- EXTENDS Integers\n%s\n====\n", loaded->body);
    } else {
        error_set(error, "%s: no such file", path);
        return HOST_READ_ABSENT;
    }
    return HOST_READ_OK;
}

/* The body begins on line 2. */
static inline struct spec *text_spec_load(struct text_spec *loaded, const char *body,
                                          const char *config) {
    static const struct library no_library;
    *loaded =
        (struct text_spec){body, config, {.context = loaded, .read_file = text_spec_read}, NULL};
    struct error error;
    loaded->spec =
        spec_load(&(struct spec_files){.spec = "Test.tla"}, &no_library, &loaded->host, &error);
    if (!loaded->spec)
        fail_msg("%s", error.message);
    return loaded->spec;
}

static inline const struct ir_definition *text_spec_find(struct spec *spec, const char *name) {
    struct error error;
    const struct ir_definition *definition = spec_definition(spec, name, &error);
    if (!definition)
        fail_msg("%s", error.message);
    return definition;
}
