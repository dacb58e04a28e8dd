/* /metrics. The model and the options fix every label's values: none comes from a node. */
#pragma once

#include "net/http.h"

void metrics_answer(void *web, const struct http_request *request, struct http_response *response);
