#include "serve/parameters.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>

static bool is_among(const char *name, const char *const *names) {
    while (*names && strcmp(*names, name) != 0)
        names++;
    return *names;
}

bool parameters_allow(const struct http_request *request, const char *const *names,
                      struct http_response *response) {
    VECTOR_EACH(parameter, &request->query) {
        if (is_among(parameter->name, names))
            continue;
        struct text known = {0};
        for (const char *const *name = names; *name; name++)
            text_printf(&known, " %s", *name);
        http_refuse(response, HTTP_BAD_REQUEST, "there is no parameter '%s'; this path takes%s%s",
                    parameter->name, *names ? ":" : " none", text_string(&known));
        text_free(&known);
        return false;
    }
    return true;
}

const char *parameter_text(const struct http_request *request, const char *name) {
    const char *value = NULL;
    VECTOR_EACH(parameter, &request->query)
        if (strcmp(parameter->name, name) == 0)
            value = parameter->value;
    return value;
}

bool read_whole_number(const char *written, uint64_t *number) {
    errno = 0;
    *number = (uint64_t)strtoll(written, NULL, 10);
    return !errno && *written && !written[strspn(written, "0123456789")];
}

bool parameter_number(const struct http_request *request, const char *name, uint64_t least,
                      uint64_t most, uint64_t *number, struct http_response *response) {
    const char *written = parameter_text(request, name);
    if (!written || (read_whole_number(written, number) && *number >= least && *number <= most))
        return true;
    http_refuse(response, HTTP_BAD_REQUEST,
                "%s takes a number from %" PRIu64 " to %" PRIu64 ", and not '%s'", name, least,
                most, written);
    return false;
}
