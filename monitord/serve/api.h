/* The routes under /api, which docs/http-api.md describes. Their context is the web. */
#pragma once

#include "net/http.h"

typedef void api_route(void *web, const struct http_request *request,
                       struct http_response *response);

/* api_findings.c: from the database, with no help from the checking thread. */
api_route api_findings, api_finding;

/* api_engine.c: questions to the checking thread. */
api_route api_status, api_nodes, api_coverage, api_obligations, api_guards, api_instances,
    api_state;
