#include "cluster/charter.h"

#include "cluster/envelope.h"
#include "report/phrase.h"
#include "json/json.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <uv.h>

/* NATS servers that have just started need some seconds to choose their leaders. */
#define FOUNDING_PATIENCE (30 * SECOND)

/* The version covers all that the cluster keeps in NATS. */
enum { CLUSTER_VERSION = 1, DEFAULT_PARTITIONS = 16, RETRY_PAUSE_MS = 100, FINGERPRINT_SIZE = 17 };

static bool understand(struct charter *charter, const struct datum *head, struct error *error) {
    int64_t version = integer_at(head, "version"), partitions = integer_at(head, "partitions");
    if (version > CLUSTER_VERSION)
        return error_fail(error,
                          "the cluster's data has version %" PRId64
                          ", and this monitord knows up to version %d",
                          version, CLUSTER_VERSION);
    if (version < 1 || partitions < 1 || partitions > MOST_PARTITIONS)
        return error_fail(error, "the cluster's charter in NATS is damaged");
    *charter = (struct charter){integer_at(head, "id"), (uint32_t)partitions};
    return true;
}

static void print_fingerprint(char text[FINGERPRINT_SIZE], const struct model *model) {
    snprintf(text, FINGERPRINT_SIZE, "%016" PRIx64, model_fingerprint(model));
}

static bool check_model(const struct datum *head, const struct model *model, struct error *error) {
    char fingerprint[FINGERPRINT_SIZE];
    print_fingerprint(fingerprint, model);
    return strcmp(string_of(head, "fingerprint"), fingerprint) == 0 ||
           error_fail(error,
                      "the cluster checks another model (%s, fingerprint %s) than this one (%s, "
                      "fingerprint %s).\nRestore that model's files, or begin a new cluster under "
                      "another name with --cluster.",
                      string_of(head, "model"), string_of(head, "fingerprint"), model_name(model),
                      fingerprint);
}

/* `model` may be NULL. Frees the message. */
static bool take(struct charter *charter, struct stream_message *message, const struct model *model,
                 struct error *error) {
    struct envelope envelope;
    envelope_open(&envelope, message->bytes.bytes, message->bytes.length);
    bool fine = understand(charter, &envelope.head, error) &&
                (!model || check_model(&envelope.head, model, error));
    envelope_free(&envelope);
    text_free(&message->bytes);
    return fine;
}

enum answer charter_read(struct charter *charter, struct broker *broker, struct error *error) {
    struct stream_message message = {0};
    if (broker_last(broker, STREAM_STATE, "charter", &message) != ANSWER_YES)
        return ANSWER_NO;
    return take(charter, &message, NULL, error) ? ANSWER_YES : ANSWER_FAILED;
}

/* False if trying again would not help. Of daemons that race, one wins and the others read that. */
static bool found(struct broker *broker, const struct model *model, uint32_t partitions,
                  const struct stream_limits *limits) {
    for (enum stream stream = 0; stream < STREAM_COUNT; stream++) {
        enum answer created = broker_create(broker, stream, limits);
        if (created != ANSWER_YES)
            return created == ANSWER_FAILED;
    }
    char fingerprint[FINGERPRINT_SIZE];
    print_fingerprint(fingerprint, model);
    struct text head = {0};
    text_printf(&head,
                "{\"version\":%d,\"id\":%" PRId64 ",\"partitions\":%" PRIu32
                ",\"fingerprint\":\"%s\",\"model\":",
                CLUSTER_VERSION, random_id(), partitions, fingerprint);
    json_write_string(&head, model_name(model), strlen(model_name(model)));
    text_add_char(&head, '}');
    broker_put(broker, STREAM_STATE, "charter", &head, 0, NULL);
    text_free(&head);
    return true;
}

bool charter_sign(struct charter *charter, struct broker *broker, const struct model *model,
                  uint32_t partitions, const struct stream_limits *limits, struct error *error) {
    nanos deadline = (nanos)uv_hrtime() + FOUNDING_PATIENCE;
    struct stream_message message = {0};
    while (broker_last(broker, STREAM_STATE, "charter", &message) != ANSWER_YES) {
        if (!found(broker, model, partitions ? partitions : DEFAULT_PARTITIONS, limits) ||
            (nanos)uv_hrtime() > deadline) {
            broker_explain(broker, error);
            return false;
        }
        uv_sleep(RETRY_PAUSE_MS);
    }
    return take(charter, &message, model, error) &&
           (!partitions || partitions == charter->partitions ||
            error_fail(error,
                       "the cluster has %" PRIu32 " partitions, not %" PRIu32
                       ", and their number cannot change",
                       charter->partitions, partitions));
}
