/* The daemon's HTTP routes. They run on the HTTP server's threads, several at once, so they reach
 * the engine only through web_ask. */
#pragma once

#include "net/http.h"
#include "serve/desk.h"
#include "serve/doors.h"
#include "serve/exposition.h"
#include "serve/keeper.h"
#include "serve/pulse.h"

#include <stdatomic.h>

/* Start with {.keeper, .model}. It is the context of every route. */
struct web {
    struct keeper *keeper;     /* the checking thread's, as is its monitor: for questions only */
    const struct model *model; /* likewise, as are the next three */
    struct pulse pulse;
    peak_list peaks;
    struct shelf *shelf; /* NULL if there is a database */
    struct http_server *server;
    struct desk desk;
    atomic_int_least64_t last_turn; /* when the loop last ran, by uv_hrtime */
    atomic_bool store_is_failing;
    const char *_Atomic other_trouble; /* a literal, or NULL */
};

/* Does nothing if the doors have no HTTP address. They outlive it, and it must not move. The bell
 * wakes the loop. */
bool web_start(struct web *web, const struct doors *doors, uv_async_t *bell, struct error *error);
void web_stop(struct web *web);

/* The loop calls this in every turn. */
void web_take_turn(struct web *web);
/* The loop will take no more turns. */
void web_end_turns(struct web *web);

/* What is wrong with the daemon itself, as a line, or NULL. A violation is the monitored system's
 * trouble, and leaves this alone. */
const char *web_trouble(const struct web *web);

/* For a route: as desk_ask. When false, it has made the response a 503. */
bool web_ask(struct web *web, desk_question *question, void *context,
             struct http_response *response);
