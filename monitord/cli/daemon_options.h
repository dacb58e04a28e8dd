/* The options that `serve` and `relay` have in common, as rows for their tables. */
#pragma once

#include "cli/command.h"
#include "cluster/broker.h"
#include "serve/doors.h"

#include <stddef.h>

struct daemon_options {
    string_list listen, nats;
    uint64_t most_connections;
    struct doors_setting doors;
    struct broker_setting broker;
    const char *name;
};

#define DAEMON_DEFAULTS                                                                            \
    { .most_connections = 1024, .broker.cluster = "ghostlock" }

/* A command's settings begin with a struct daemon_options. */
#define DAEMON_AT(member) offsetof(struct daemon_options, member)

/* clang-format off */
#define LISTEN_OPTION                                                                              \
    {"--listen", OPTION_LIST, DAEMON_AT(listen), "ADDRESS",                                        \
     "unix:PATH, tcp:HOST:PORT or tls:HOST:PORT; repeatable"}

#define ACCESS_OPTIONS                                                                             \
    {"--token-file", OPTION_TEXT, DAEMON_AT(doors.token_file), "FILE",                             \
     "Let in only those who show this token"},                                                     \
    {"--tls-cert", OPTION_TEXT, DAEMON_AT(doors.certificate_file), "FILE",                         \
     "The certificate chain for tls: addresses and HTTP"},                                         \
    {"--tls-key", OPTION_TEXT, DAEMON_AT(doors.key_file), "FILE", "Its private key"},              \
    {"--insecure", OPTION_FLAG, DAEMON_AT(doors.without_tls), NULL,                                \
     "Listen, or reach NATS, beyond loopback without TLS"},                                        \
    {"--max-connections", OPTION_COUNT, DAEMON_AT(most_connections), "N",                          \
     "Refuse connections past N (default: 1024)"}

#define NATS_OPTIONS                                                                               \
    {"--nats", OPTION_LIST, DAEMON_AT(nats), "URL",                                                \
     "Join a cluster through this NATS server; repeatable"},                                       \
    {"--cluster", OPTION_TEXT, DAEMON_AT(broker.cluster), "NAME",                                  \
     "Which cluster in NATS (default: ghostlock)"},                                                 \
    {"--name", OPTION_TEXT, DAEMON_AT(name), "NAME", "This process's name in the cluster"},        \
    {"--nats-creds", OPTION_TEXT, DAEMON_AT(broker.credentials_file), "FILE",                      \
     "Show NATS this user's JWT and key"},                                                         \
    {"--nats-token-file", OPTION_TEXT, DAEMON_AT(broker.token_file), "FILE", "Or this token"},     \
    {"--nats-user", OPTION_TEXT, DAEMON_AT(broker.user), "NAME", "Or this user"},                  \
    {"--nats-password-file", OPTION_TEXT, DAEMON_AT(broker.password_file), "FILE",                 \
     "With this password"},                                                                        \
    {"--nats-ca", OPTION_TEXT, DAEMON_AT(broker.authority_file), "FILE",                           \
     "Use TLS to NATS, and trust these certificates"},                                             \
    {"--nats-cert", OPTION_TEXT, DAEMON_AT(broker.certificate_file), "FILE",                       \
     "Show NATS this client certificate"},                                                         \
    {"--nats-key", OPTION_TEXT, DAEMON_AT(broker.key_file), "FILE", "Its private key"}
/* clang-format on */

/* Fills in the two settings from the other fields. Returns what is wrong with them, or NULL. */
const char *daemon_options_settle(struct daemon_options *options);
