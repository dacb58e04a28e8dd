/* The addresses that the daemon listens on, and who may come in. Anything beyond a Unix socket or
 * loopback needs a token, and TLS unless that is waived. */
#pragma once

#include "base/vector.h"
#include "event/datum.h"
#include "net/link.h"
#include "net/listener.h"
#include "serve/printer.h"

struct doors_setting {
    const char *const *listen;
    size_t listen_count;
    const char *http; /* NULL if not given, as are the next three */
    const char *token_file, *certificate_file, *key_file;
    bool without_tls;
};

struct doors {
    VECTOR(struct listener) listeners;
    struct listener http; /* its fd is -1 if there is none */
    char *token;          /* NULL for none */
    SSL_CTX *tls;
    char *http_certificate, *http_key; /* the files' text, if HTTP goes through TLS */
};

/* Close them even if this fails. */
bool doors_open(struct doors *doors, const struct doors_setting *setting, struct error *error);
void doors_close(struct doors *doors);

/* NULL if there is no HTTP address. */
const char *doors_http_url(const struct doors *doors, struct arena *arena);

/* Prints the addresses and `ready`. As JSON: `listening`, an array, and perhaps `http`, a URL. */
void doors_announce(const struct doors *doors, struct printer *printer);
