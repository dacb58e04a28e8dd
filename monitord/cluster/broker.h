/* A connection to NATS JetStream, and the four streams of one cluster. Nothing else knows libnats.
 * Any thread may call it, and each call blocks for at most a few seconds. */
#pragma once

#include "base/nanos.h"
#include "serve/printer.h"

struct broker_setting {
    const char *const *urls;
    size_t url_count;
    const char *cluster;
    const char *credentials_file, *token_file, *user, *password_file; /* NULL if not given */
    const char *authority_file, *certificate_file, *key_file;         /* likewise */
    bool without_tls;
};

enum stream {
    STREAM_LOG,         /* parcels, by partition */
    STREAM_FINDINGS,    /* the latest version of each, by key */
    STREAM_CHECKPOINTS, /* in chunks */
    STREAM_STATE,       /* a key-value bucket: the charter, leases and clocks */
    STREAM_COUNT,
};

enum answer {
    ANSWER_YES,
    ANSWER_NO,
    ANSWER_FAILED, /* broker_explain says why. A write may have happened all the same */
};

/* Room for any key that the stage makes. */
enum { KEY_SIZE = 64 };

struct stream_message {
    uint64_t sequence;
    nanos time; /* when the stream's leader stored it, by that server's clock */
    struct text bytes;
};

struct broker;

struct broker *broker_connect(const struct broker_setting *setting, struct error *error);
void broker_close(struct broker *broker);
/* A thread that has used a broker calls this before it ends. */
void broker_leave_thread(void);

/* The most bytes that a message may hold. */
size_t broker_capacity(struct broker *broker);
/* The latest failure, on any thread. */
void broker_explain(struct broker *broker, struct error *error);
/* Whether calls have been failing lately. It says when that begins and ends. For one thread. */
bool broker_report(struct broker *broker, struct printer *printer);

struct stream_limits {
    int replicas;
    nanos age; /* of the log, as is the size */
    size_t size;
};

/* Leaves one that exists as it is. NO if trying again would not help: broker_explain says why. */
enum answer broker_create(struct broker *broker, enum stream stream,
                          const struct stream_limits *limits);

/* These replace the message's bytes, which the caller frees. The key's latest, from the leader: */
enum answer broker_last(struct broker *broker, enum stream stream, const char *key,
                        struct stream_message *message);
/* Its first after that sequence, from any replica. So NO may only mean not yet. */
enum answer broker_next(struct broker *broker, enum stream stream, const char *key, uint64_t after,
                        struct stream_message *message);
/* The sequence before which retention has removed everything. */
bool broker_first(struct broker *broker, enum stream stream, uint64_t *sequence);

#define WHATEVER_IS_THERE UINT64_MAX

/* NO if the key's latest message is not the one `expected`; 0 expects none. */
enum answer broker_put(struct broker *broker, enum stream stream, const char *key,
                       const struct text *bytes, uint64_t expected, uint64_t *sequence);
/* Appends to each partition its message, unless that is empty. True once all are stored.
 * For one thread. */
bool broker_append(struct broker *broker, const struct text *messages, uint32_t partitions);
/* Removes the key's messages before that sequence. */
bool broker_purge(struct broker *broker, enum stream stream, const char *key, uint64_t before);
