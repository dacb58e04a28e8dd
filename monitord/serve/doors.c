#include "serve/doors.h"

#include "net/secret.h"
#include "report/report.h"

#include <openssl/ssl.h>

static bool check_exposure(const struct doors_setting *setting, const struct address *address,
                           bool encrypted, const char *remedy, struct error *error) {
    if (place_is_local(&address->places[0]))
        return true;
    if (!setting->token_file)
        return error_fail(error,
                          "%s can be reached from other machines, so it needs a token "
                          "(--token-file) and TLS",
                          address->written);
    if (!encrypted && !setting->without_tls)
        return error_fail(error,
                          "%s can be reached from other machines, so it needs TLS: %s, or waive "
                          "that with --insecure",
                          address->written, remedy);
    return true;
}

static bool open_listener(struct doors *doors, const struct doors_setting *setting,
                          const char *written, struct error *error) {
    struct address address;
    struct listener listener;
    if (!address_resolve(written, &address, error))
        return false;
    bool encrypted = address.scheme == ADDRESS_TLS;
    if (encrypted && !doors->tls)
        return error_fail(error, "%s needs --tls-cert and --tls-key", written);
    if (!check_exposure(setting, &address, encrypted,
                        "write tls:HOST:PORT and give --tls-cert and --tls-key", error) ||
        !listener_open(&listener, &address, error))
        return false;
    vector_push(&doors->listeners, listener);
    return true;
}

static bool open_http(struct doors *doors, const struct doors_setting *setting,
                      struct error *error) {
    struct address address;
    if (!address_resolve_tcp(setting->http, &address, error) ||
        !check_exposure(setting, &address, doors->tls, "give --tls-cert and --tls-key", error))
        return false;
    if (doors->tls) {
        doors->http_certificate = secret_read(setting->certificate_file, error);
        doors->http_key = secret_read(setting->key_file, error);
        if (!doors->http_certificate || !doors->http_key)
            return false;
    }
    return listener_open(&doors->http, &address, error);
}

static bool read_secrets(struct doors *doors, const struct doors_setting *setting,
                         struct error *error) {
    if (!setting->certificate_file != !setting->key_file)
        return error_fail(error, "--tls-cert and --tls-key go together");
    if (setting->token_file) {
        doors->token = token_read(setting->token_file, error);
        if (!doors->token)
            return false;
    }
    if (setting->key_file)
        doors->tls = tls_for_server(setting->certificate_file, setting->key_file, error);
    return doors->tls || !setting->key_file;
}

bool doors_open(struct doors *doors, const struct doors_setting *setting, struct error *error) {
    *doors = (struct doors){.http.fd = -1};
    if (!read_secrets(doors, setting, error))
        return false;
    for (size_t i = 0; i < setting->listen_count; i++)
        if (!open_listener(doors, setting, setting->listen[i], error))
            return false;
    return !setting->http || open_http(doors, setting, error);
}

void doors_close(struct doors *doors) {
    VECTOR_EACH(listener, &doors->listeners)
        listener_close(listener);
    vector_free(&doors->listeners);
    listener_close(&doors->http);
    SSL_CTX_free(doors->tls);
    free(doors->token);
    free(doors->http_certificate);
    free(doors->http_key);
}

const char *doors_http_url(const struct doors *doors, struct arena *arena) {
    if (!doors->http.where)
        return NULL;
    return arena_printf(arena, "http%s://%s", doors->tls ? "s" : "", doors->http.where);
}

static struct datum describe(const struct doors *doors, struct arena *arena) {
    static const char *const schemes[] = {"unix", "tcp", "tls"};
    struct datum described = datum_empty(DATUM_OBJECT), addresses = datum_empty(DATUM_ARRAY);
    VECTOR_EACH(listener, &doors->listeners) {
        char *address = arena_printf(arena, "%s:%s", schemes[listener->scheme], listener->where);
        datum_push(arena, &addresses, datum_literal(address));
    }
    datum_put(arena, &described, "listening", addresses);
    const char *url = doors_http_url(doors, arena);
    if (url)
        datum_put(arena, &described, "http", datum_literal(url));
    return described;
}

static void print_address(struct text *out, const char *label, const struct datum *address) {
    text_add(out, label);
    report_escape(out, address->string, address->count, false);
    text_add_char(out, '\n');
}

static void print(struct text *out, const struct datum *described, bool colour) {
    (void)colour;
    const struct datum *addresses = datum_get(described, "listening");
    for (size_t i = 0; i < addresses->count; i++)
        print_address(out, "listening on ", &addresses->items[i]);
    if (datum_get(described, "http"))
        print_address(out, "http on ", datum_get(described, "http"));
    text_add(out, "ready\n");
}

void doors_announce(const struct doors *doors, struct printer *printer) {
    struct arena arena = {0};
    struct datum described = describe(doors, &arena);
    printer_result(printer, &described, print);
    arena_free(&arena);
}
