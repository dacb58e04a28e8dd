/* Reading a request's query. A function that returns false has made the response a 400. */
#pragma once

#include "net/http.h"

enum { USUAL_LIMIT = 100, LARGEST_LIMIT = 1000 };

/* A misspelt filter must not pass for none. `names` ends with NULL. */
bool parameters_allow(const struct http_request *request, const char *const *names,
                      struct http_response *response);

/* The last value given, or NULL. */
const char *parameter_text(const struct http_request *request, const char *name);
/* Leaves the number alone if it is not given. */
bool parameter_number(const struct http_request *request, const char *name, uint64_t least,
                      uint64_t most, uint64_t *number, struct http_response *response);

/* Digits alone, and at most INT64_MAX. */
bool read_whole_number(const char *written, uint64_t *number);
