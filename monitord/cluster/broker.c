#include "cluster/broker.h"

#include "cluster/envelope.h"
#include "net/address.h"
#include "net/secret.h"
#include "report/phrase.h"

#include <inttypes.h>
#include <nats/nats.h>
#include <string.h>
#include <uv.h>

/* Longer than a call and the pause before its next try, so that one outage is reported once. */
#define TROUBLE_LASTS (3 * SECOND)

enum {
    PATIENCE_MS = 2000,
    READ_PATIENCE_MS = 1000, /* another replica can answer the next try */
    PING_PERIOD_MS = 1000,
    MOST_UNANSWERED_PINGS = 3,
    RECONNECT_PAUSE_MS = 250,
    HEADER_ROOM = 1024, /* headers count towards max_payload */
    LEAST_PAYLOAD = 16 << 10,
    LONGEST_CLUSTER_NAME = 48,
    NAME_SIZE = 96,
    SUBJECT_SIZE = NAME_SIZE + KEY_SIZE,
};

struct broker {
    natsConnection *connection;
    jsCtx *jetstream;
    char names[STREAM_COUNT][NAME_SIZE], prefixes[STREAM_COUNT][NAME_SIZE];
    bool reported;

    /* Of the one thread that appends. The subscription outlasts the connection: libnats 3.4 writes
     * to freed memory if one is destroyed while a message for it arrives. */
    natsInbox *inbox;
    natsSubscription *acks;
    uint64_t tries;

    uv_mutex_t mutex; /* guards the rest */
    struct error failure;
    nanos failed_at;
};

/* libnats writes "(file.c:12): cause". */
static const char *last_cause(natsStatus status) {
    natsStatus last = NATS_OK;
    const char *text = nats_GetLastError(&last);
    const char *cause = text && last == status ? strstr(text, "): ") : NULL;
    return cause ? cause + 3 : natsStatus_GetText(status);
}

static enum answer fail(struct broker *broker, const char *deed, enum stream stream,
                        const char *cause) {
    uv_mutex_lock(&broker->mutex);
    error_set(&broker->failure, "cannot %s the stream %s: %s", deed, broker->names[stream], cause);
    broker->failed_at = (nanos)uv_hrtime();
    uv_mutex_unlock(&broker->mutex);
    return ANSWER_FAILED;
}

void broker_explain(struct broker *broker, struct error *error) {
    uv_mutex_lock(&broker->mutex);
    *error = broker->failure;
    uv_mutex_unlock(&broker->mutex);
}

bool broker_report(struct broker *broker, struct printer *printer) {
    uv_mutex_lock(&broker->mutex);
    bool failing = nanos_between(broker->failed_at, (nanos)uv_hrtime()) < TROUBLE_LASTS;
    if (failing && !broker->reported)
        printer_notice(printer, "NATS: %s. Trying again", broker->failure.message);
    uv_mutex_unlock(&broker->mutex);
    if (!failing && broker->reported)
        printer_notice(printer, "NATS works again");
    return broker->reported = failing;
}

/* What follows the scheme and any password. */
static const char *server_of(const char *url) {
    const char *password_end = strrchr(url, '@'), *scheme_end = strstr(url, "://");
    return password_end ? password_end + 1 : scheme_end ? scheme_end + 3 : url;
}

static bool wants_tls(const struct broker_setting *setting) {
    bool wanted = setting->authority_file || setting->certificate_file;
    for (size_t i = 0; i < setting->url_count; i++)
        wanted |= strncmp(setting->urls[i], "tls://", 6) == 0;
    return wanted;
}

static bool keeps_to_loopback(const struct broker_setting *setting) {
    return !wants_tls(setting) && !setting->without_tls;
}

static bool check_exposure(const char *url, struct error *error) {
    const char *server = server_of(url), *bracket = strrchr(server, ']');
    struct text written = {0};
    text_printf(&written, "%s%s", server, strchr(bracket ? bracket : server, ':') ? "" : ":4222");
    struct address address;
    bool resolved = address_resolve_tcp(written.bytes, &address, error);
    text_free(&written);
    return resolved && (place_is_local(&address.places[0]) ||
                        error_fail(error,
                                   "the NATS server %s is beyond loopback, so it needs TLS: write "
                                   "tls://%s, or waive that with --insecure",
                                   server, server));
}

static bool check_setting(const struct broker_setting *setting, struct error *error) {
    const char *name = setting->cluster;
    size_t fine = strspn(name, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_");
    if (!fine || name[fine] || fine > LONGEST_CLUSTER_NAME)
        return error_fail(error, "--cluster takes 1 to %d letters, digits, '-' and '_', not '%s'",
                          LONGEST_CLUSTER_NAME, name);
    if (!setting->user != !setting->password_file)
        return error_fail(error, "--nats-user and --nats-password-file go together");
    if (!!setting->credentials_file + !!setting->token_file + !!setting->user > 1)
        return error_fail(error,
                          "--nats-creds, --nats-token-file and --nats-user exclude each other");
    if (!setting->certificate_file != !setting->key_file)
        return error_fail(error, "--nats-cert and --nats-key go together");
    for (size_t i = 0; i < setting->url_count; i++) {
        if (strchr(server_of(setting->urls[i]), ','))
            return error_fail(error, "--nats takes one URL: repeat --nats for each server");
        if (keeps_to_loopback(setting) && !check_exposure(setting->urls[i], error))
            return false;
    }
    return true;
}

static bool accepted(natsStatus status, const char *what, struct error *error) {
    return status == NATS_OK || error_fail(error, "%s: %s", what, last_cause(status));
}

static bool set_credentials(natsOptions *options, const struct broker_setting *setting,
                            struct error *error) {
    const char *path = setting->credentials_file;
    char *secret = NULL;
    bool worked = true;
    if (path) /* libnats reads it at each connection, and would not say which file is missing */
        worked =
            (secret = secret_read(path, error)) &&
            accepted(natsOptions_SetUserCredentialsFromFiles(options, path, NULL), path, error);
    else if ((path = setting->token_file))
        worked = (secret = token_read(path, error)) &&
                 accepted(natsOptions_SetToken(options, secret), path, error);
    else if ((path = setting->password_file))
        worked = (secret = token_read(path, error)) &&
                 accepted(natsOptions_SetUserInfo(options, setting->user, secret), path, error);
    free(secret);
    return worked;
}

static bool set_tls(natsOptions *options, const struct broker_setting *setting,
                    struct error *error) {
    const char *authority = setting->authority_file, *certificate = setting->certificate_file;
    return !wants_tls(setting) ||
           (accepted(natsOptions_SetSecure(options, true), "TLS", error) &&
            (!authority || accepted(natsOptions_LoadCATrustedCertificates(options, authority),
                                    authority, error)) &&
            (!certificate ||
             accepted(natsOptions_LoadCertificatesChain(options, certificate, setting->key_file),
                      certificate, error)));
}

/* In place of libnats's own handler, which prints. The call that it concerns fails as well. */
static void ignore_error(natsConnection *connection, natsSubscription *subscription,
                         natsStatus status, void *context) {
    (void)connection, (void)subscription, (void)status, (void)context;
}

static void set_timing(natsOptions *options) {
    natsOptions_SetName(options, "monitord");
    natsOptions_SetErrorHandler(options, ignore_error, NULL);
    natsOptions_SetMaxReconnect(options, -1);
    natsOptions_SetReconnectWait(options, RECONNECT_PAUSE_MS);
    natsOptions_SetPingInterval(options, PING_PERIOD_MS);
    natsOptions_SetMaxPingsOut(options, MOST_UNANSWERED_PINGS);
    natsOptions_SetWriteDeadline(options, PATIENCE_MS);
    natsOptions_SetFailRequestsOnDisconnect(options, true);
    natsOptions_SetSendAsap(options, true);
}

static bool dial(struct broker *broker, const struct broker_setting *setting, struct error *error) {
    natsOptions *options = NULL;
    if (!accepted(natsOptions_Create(&options), "libnats", error))
        return false;
    set_timing(options);
    /* A server names its peers, to which libnats would take the credentials in the clear. */
    natsOptions_SetIgnoreDiscoveredServers(options, keeps_to_loopback(setting));
    struct text deed = {0};
    text_add(&deed, "cannot connect to NATS at ");
    for (size_t i = 0; i < setting->url_count; i++)
        text_printf(&deed, "%s%s", i ? ", " : "", server_of(setting->urls[i]));
    jsOptions patience;
    jsOptions_Init(&patience);
    patience.Wait = PATIENCE_MS;
    bool worked =
        set_credentials(options, setting, error) && set_tls(options, setting, error) &&
        accepted(
            natsOptions_SetServers(options, (const char **)setting->urls, (int)setting->url_count),
            deed.bytes, error) &&
        accepted(natsConnection_Connect(&broker->connection, options), deed.bytes, error) &&
        accepted(natsConnection_JetStream(&broker->jetstream, broker->connection, &patience),
                 deed.bytes, error);
    text_free(&deed);
    natsOptions_Destroy(options);
    return worked;
}

static void name_streams(struct broker *broker, const char *cluster) {
    static const char *const kinds[] = {"log", "findings", "checkpoints"};
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        snprintf(broker->names[i], NAME_SIZE, "%s_%s", cluster, kinds[i]);
        snprintf(broker->prefixes[i], NAME_SIZE, "%s.%s", cluster, kinds[i]);
    }
    snprintf(broker->names[STREAM_STATE], NAME_SIZE, "KV_%s_state", cluster);
    snprintf(broker->prefixes[STREAM_STATE], NAME_SIZE, "$KV.%s_state", cluster);
}

struct broker *broker_connect(const struct broker_setting *setting, struct error *error) {
    if (!check_setting(setting, error))
        return NULL;
    struct broker *broker = must_zalloc(sizeof *broker);
    broker->failed_at = TIME_NONE;
    if (uv_mutex_init(&broker->mutex) != 0)
        abort();
    name_streams(broker, setting->cluster);
    if (dial(broker, setting, error)) {
        if (natsConnection_GetMaxPayload(broker->connection) >= LEAST_PAYLOAD)
            return broker;
        error_set(error, "NATS's max_payload must be at least %d KB", LEAST_PAYLOAD >> 10);
    }
    broker_close(broker);
    return NULL;
}

void broker_close(struct broker *broker) {
    natsConnection_Close(broker->connection);
    natsSubscription_Destroy(broker->acks);
    natsInbox_Destroy(broker->inbox);
    jsCtx_Destroy(broker->jetstream);
    natsConnection_Destroy(broker->connection);
    nats_CloseAndWait(PATIENCE_MS);
    uv_mutex_destroy(&broker->mutex);
    free(broker);
}

void broker_leave_thread(void) {
    nats_ReleaseThreadMemory();
}

/* Between two connections libnats may know of no limit. */
size_t broker_capacity(struct broker *broker) {
    int64_t limit = natsConnection_GetMaxPayload(broker->connection);
    return (size_t)(limit > LEAST_PAYLOAD ? limit : LEAST_PAYLOAD) - HEADER_ROOM;
}

struct subject {
    char text[SUBJECT_SIZE];
};

static struct subject subject_of(const struct broker *broker, enum stream stream, const char *key) {
    struct subject subject;
    snprintf(subject.text, sizeof subject.text, "%s.%s", broker->prefixes[stream], key);
    return subject;
}

static natsStatus add_stream(struct broker *broker, enum stream stream,
                             const struct stream_limits *limits, jsErrCode *code) {
    struct subject all = subject_of(broker, stream, ">");
    jsStreamConfig config;
    jsStreamConfig_Init(&config);
    config.Name = broker->names[stream];
    config.Subjects = (const char *[]){all.text};
    config.SubjectsLen = 1;
    config.Replicas = limits->replicas;
    config.AllowDirect = true;
    if (stream == STREAM_LOG) {
        config.MaxAge = limits->age;
        config.MaxBytes = limits->size > INT64_MAX ? -1 : (int64_t)limits->size;
    } else if (stream != STREAM_CHECKPOINTS) {
        config.MaxMsgsPerSubject = 1;
    }
    if (stream == STREAM_STATE) { /* what makes a stream a bucket */
        config.Discard = js_DiscardNew;
        config.AllowRollup = config.DenyDelete = true;
    }
    return js_AddStream(NULL, broker->jetstream, &config, NULL, code);
}

enum answer broker_create(struct broker *broker, enum stream stream,
                          const struct stream_limits *limits) {
    jsErrCode code = 0;
    natsStatus status = add_stream(broker, stream, limits, &code);
    if (status == NATS_OK || code == JSStreamNameExistErr)
        return ANSWER_YES;
    if (code == JSStreamReplicasNotSupportedErr) {
        fail(broker, "create", stream, "this NATS server is in no cluster: add --replicas 1");
        return ANSWER_NO;
    }
    bool disabled = code == JSNotEnabledErr || code == JSNotEnabledForAccountErr;
    fail(broker, "create", stream, disabled ? "JetStream is not enabled" : last_cause(status));
    bool hopeless = disabled || code == JSStorageResourcesExceededErr ||
                    code == JSStreamSubjectOverlapErr || code == JSStreamInvalidConfig;
    return hopeless ? ANSWER_NO : ANSWER_FAILED;
}

/* libnats would keep a write until it has connected again, long after its caller gave it up. */
static bool is_connected(struct broker *broker, enum stream stream) {
    natsConnStatus status = natsConnection_Status(broker->connection);
    if (status != NATS_CONN_STATUS_CONNECTED)
        fail(broker, "reach", stream,
             status == NATS_CONN_STATUS_CLOSED ? "the servers have ended the connection for good"
                                               : "no server is connected");
    return status == NATS_CONN_STATUS_CONNECTED;
}

static enum answer take_message(struct broker *broker, enum stream stream, natsStatus status,
                                natsMsg *got, struct stream_message *message) {
    if (status == NATS_NOT_FOUND)
        return ANSWER_NO;
    if (status != NATS_OK)
        return fail(broker, "read", stream, last_cause(status));
    message->sequence = natsMsg_GetSequence(got);
    message->time = natsMsg_GetTime(got);
    text_truncate(&message->bytes, 0);
    if (natsMsg_GetDataLength(got))
        text_append(&message->bytes, natsMsg_GetData(got), (size_t)natsMsg_GetDataLength(got));
    natsMsg_Destroy(got);
    return ANSWER_YES;
}

enum answer broker_last(struct broker *broker, enum stream stream, const char *key,
                        struct stream_message *message) {
    if (!is_connected(broker, stream))
        return ANSWER_FAILED;
    natsMsg *got = NULL;
    jsErrCode code = 0;
    natsStatus status = js_GetLastMsg(&got, broker->jetstream, broker->names[stream],
                                      subject_of(broker, stream, key).text, NULL, &code);
    return code == JSStreamNotFoundErr || code == JSNoMessageFoundErr
               ? ANSWER_NO
               : take_message(broker, stream, status, got, message);
}

enum answer broker_next(struct broker *broker, enum stream stream, const char *key, uint64_t after,
                        struct stream_message *message) {
    if (!is_connected(broker, stream))
        return ANSWER_FAILED;
    struct subject subject = subject_of(broker, stream, key);
    jsDirectGetMsgOptions wanted = {.Sequence = after + 1, .NextBySubject = subject.text};
    natsMsg *got = NULL;
    natsStatus status = js_DirectGetMsg(&got, broker->jetstream, broker->names[stream],
                                        &(jsOptions){.Wait = READ_PATIENCE_MS}, &wanted);
    return take_message(broker, stream, status, got, message);
}

bool broker_first(struct broker *broker, enum stream stream, uint64_t *sequence) {
    if (!is_connected(broker, stream))
        return false;
    jsStreamInfo *info = NULL;
    natsStatus status =
        js_GetStreamInfo(&info, broker->jetstream, broker->names[stream], NULL, NULL);
    if (status == NATS_OK)
        *sequence = info->State.FirstSeq;
    else
        fail(broker, "read", stream, last_cause(status));
    jsStreamInfo_Destroy(info);
    return status == NATS_OK;
}

enum answer broker_put(struct broker *broker, enum stream stream, const char *key,
                       const struct text *bytes, uint64_t expected, uint64_t *sequence) {
    if (!is_connected(broker, stream))
        return ANSWER_FAILED;
    jsPubOptions condition = {.ExpectNoMessage = !expected,
                              .ExpectLastSubjectSeq = expected == WHATEVER_IS_THERE ? 0 : expected};
    jsPubAck *ack = NULL;
    jsErrCode code = 0;
    natsStatus status = js_Publish(&ack, broker->jetstream, subject_of(broker, stream, key).text,
                                   bytes->bytes, (int)bytes->length, &condition, &code);
    if (code == JSStreamWrongLastSequenceErr)
        return ANSWER_NO;
    if (status != NATS_OK)
        return fail(broker, "write to", stream, last_cause(status));
    if (sequence)
        *sequence = ack->Sequence;
    jsPubAck_Destroy(ack);
    return ANSWER_YES;
}

/* Discards the answers to earlier tries. */
static natsStatus begin_try(struct broker *broker, struct subject *reply_to) {
    natsStatus status = broker->inbox ? NATS_OK : natsInbox_Create(&broker->inbox);
    if (status == NATS_OK && !broker->acks) {
        snprintf(reply_to->text, sizeof reply_to->text, "%s.*", broker->inbox);
        status = natsConnection_SubscribeSync(&broker->acks, broker->connection, reply_to->text);
    }
    if (status != NATS_OK)
        return status;
    snprintf(reply_to->text, sizeof reply_to->text, "%s.%" PRIu64, broker->inbox, ++broker->tries);
    while (status == NATS_OK || status == NATS_NO_RESPONDERS) {
        natsMsg *stale = NULL;
        status = natsSubscription_NextMsg(&stale, broker->acks, 0);
        natsMsg_Destroy(stale);
    }
    return status == NATS_TIMEOUT ? NATS_OK : status;
}

static bool await_ack(struct broker *broker, const struct subject *reply_to) {
    natsMsg *reply = NULL;
    do {
        natsMsg_Destroy(reply);
        natsStatus status = natsSubscription_NextMsg(&reply, broker->acks, PATIENCE_MS);
        if (status != NATS_OK) {
            fail(broker, "write to", STREAM_LOG, last_cause(status));
            return false;
        }
    } while (strcmp(natsMsg_GetSubject(reply), reply_to->text) != 0);
    struct envelope ack;
    envelope_open(&ack, natsMsg_GetData(reply), (size_t)natsMsg_GetDataLength(reply));
    const struct datum *refusal = datum_get(&ack.head, "error");
    bool stored = !refusal && integer_at(&ack.head, "seq");
    if (!stored)
        fail(broker, "write to", STREAM_LOG, string_of(refusal, "description"));
    envelope_free(&ack);
    natsMsg_Destroy(reply);
    return stored;
}

/* Each try has a subject of its own, so that a late answer to an earlier one counts for nothing. */
bool broker_append(struct broker *broker, const struct text *messages, uint32_t partitions) {
    if (!is_connected(broker, STREAM_LOG))
        return false;
    struct subject reply_to;
    natsStatus status = begin_try(broker, &reply_to);
    size_t awaited = 0;
    for (uint32_t i = 0; i < partitions && status == NATS_OK; i++) {
        if (!messages[i].length)
            continue;
        char key[KEY_SIZE];
        snprintf(key, sizeof key, "%" PRIu32, i);
        status = natsConnection_PublishRequest(
            broker->connection, subject_of(broker, STREAM_LOG, key).text, reply_to.text,
            messages[i].bytes, (int)messages[i].length);
        awaited++;
    }
    if (status != NATS_OK)
        fail(broker, "write to", STREAM_LOG, last_cause(status));
    while (status == NATS_OK && awaited && await_ack(broker, &reply_to))
        awaited--;
    return status == NATS_OK && !awaited;
}

bool broker_purge(struct broker *broker, enum stream stream, const char *key, uint64_t before) {
    struct subject subject = subject_of(broker, stream, key);
    jsOptions which = {.Stream.Purge = {.Subject = subject.text, .Sequence = before}};
    natsStatus status = js_PurgeStream(broker->jetstream, broker->names[stream], &which, NULL);
    if (status != NATS_OK)
        fail(broker, "purge", stream, last_cause(status));
    return status == NATS_OK;
}
