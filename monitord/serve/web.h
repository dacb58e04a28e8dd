/* The daemon's HTTP routes. They run on the HTTP server's thread, so they never touch the engine:
 * they read what the loop posts here. */
#pragma once

#include "net/http.h"
#include "serve/doors.h"

#include <stdatomic.h>

/* A zeroed struct serves nothing. */
struct web {
    struct http_server *server;
    atomic_int_least64_t last_turn; /* when the loop last ran, by uv_hrtime */
    atomic_bool store_is_failing;
};

/* Does nothing if the doors have no HTTP address. They outlive it, and it must not move. */
bool web_start(struct web *web, const struct doors *doors, struct error *error);
void web_stop(struct web *web);

/* The loop calls this in every turn. */
void web_post(struct web *web, bool store_is_failing);
