/* The conversation with the daemon: connect, greet, measure the clock, then send each parcel as a
 * batch and let it go when it is acknowledged. After any failure it starts over, with a growing
 * pause, from the oldest parcel in the journal. */
#include "frames.h"
#include "outlet.h"
#include "timebase.h"
#include "transport.h"

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#define FIRST_PAUSE (10 * STAMP_MILLISECOND)
#define LONGEST_PAUSE (500 * STAMP_MILLISECOND)
#define GREETING_TIME (10 * STAMP_SECOND)
#define PROBE_PERIOD (200 * STAMP_MILLISECOND)
/* Sums of a few times between these do not overflow. */
#define EARLIEST_TIME (INT64_MIN / 16)
#define LATEST_TIME (INT64_MAX / 4 * 3)
enum { FIRST_PROBES = 4, TOKEN_SIZE = 4096, WRITE_SIZE = 64 << 10, WRITES_PER_TURN = 8 };

/* What lasts as long as one connection. */
struct conversation {
    bool open, welcomed, said_goodbye;
    stamp greet_by;
    struct measurement clock;
    unsigned echoes;
    stamp probe_sent; /* or 0, with none awaited */
    stamp next_probe;
    uint64_t position; /* in the journal, of the next parcel to send */
    uint64_t sent, acknowledged;
    size_t input_size;
};

struct link {
    struct outlet outlet;
    struct transport transport;
    struct conversation talk;
    stamp retry_at, pause;
    struct buffer output;
    uint8_t input[WIRE_LENGTH_SIZE + WIRE_MAX_SMALL_FRAME];
    struct names names;
};

/* Read for each connection, so that it can be changed under a running node. */
static ssize_t read_token(const char *path, char token[TOKEN_SIZE + 1], struct trouble *trouble) {
    if (!*path)
        return 0;
    int file = open(path, O_RDONLY | O_CLOEXEC);
    ssize_t size = file < 0 ? -1 : read(file, token, TOKEN_SIZE + 1);
    if (size < 0)
        trouble_set(trouble, "cannot read the token from %s: %m", path);
    if (file >= 0)
        close(file);
    if (size > TOKEN_SIZE) {
        trouble_set(trouble, "the token in %s has over %d bytes", path, TOKEN_SIZE);
        return -1;
    }
    return size < 0 ? size : (ssize_t)wire_trim_token(token, (size_t)size);
}

static bool begin_conversation(struct link *link, struct trouble *trouble) {
    const ghost_node *node = link->outlet.node;
    char token[TOKEN_SIZE + 1];
    ssize_t size = read_token(node->options.token_file, token, trouble);
    if (size < 0 || !transport_open(&link->transport, trouble))
        return false;
    link->talk = (struct conversation){.open = true,
                                       .greet_by = stamp_now() + GREETING_TIME,
                                       .position = ring_tail(&node->spool.journal)};
    frames_write_hello(&link->output, node->options.name, token, (size_t)size);
    return true;
}

static void end_conversation(struct link *link) {
    transport_close(&link->transport);
    buffer_clear(&link->output);
    names_clear(&link->names);
    link->talk = (struct conversation){0};
}

static bool is_streaming(const struct conversation *talk) {
    return talk->echoes >= (talk->clock.exact ? 1 : FIRST_PROBES);
}

static bool take_welcome(struct link *link, const struct reply *reply, struct trouble *trouble) {
    if (reply->count != WIRE_VERSION)
        return trouble_fail(trouble, "the daemon speaks version %ju of the wire format, not %d",
                            (uintmax_t)reply->count, WIRE_VERSION);
    const char *clock = link->outlet.node->spool.header->clock;
    if (reply->text_size && reply->text_size == strlen(clock) &&
        !memcmp(reply->text, clock, reply->text_size))
        measurement_claim_exact(&link->talk.clock, reply->time);
    link->talk.welcomed = true;
    return true;
}

static void take_echo(struct conversation *talk, const struct reply *reply) {
    stamp now = stamp_now();
    if (!talk->probe_sent || reply->sent != talk->probe_sent)
        return;
    measurement_add(&talk->clock, talk->probe_sent, reply->time, now);
    talk->probe_sent = 0;
    talk->echoes += talk->echoes < FIRST_PROBES;
    talk->next_probe = is_streaming(talk) ? now + PROBE_PERIOD : now;
}

static bool take_ack(struct link *link, uint64_t batches, struct trouble *trouble) {
    if (batches > link->talk.sent)
        return trouble_fail(trouble, "the daemon acknowledged more than was sent");
    for (; link->talk.acknowledged < batches; link->talk.acknowledged++)
        outlet_acknowledge(&link->outlet);
    outlet_note_success(&link->outlet);
    link->pause = 0;
    return true;
}

static bool not_a_daemon(struct trouble *trouble) {
    return trouble_fail(trouble, "the other end does not answer as monitord does");
}

static bool take_reply(struct link *link, const uint8_t *frame, size_t size,
                       struct trouble *trouble) {
    struct reply reply;
    if (!frames_read_reply(frame, size, &reply) || reply.time > LATEST_TIME ||
        reply.time < EARLIEST_TIME)
        return not_a_daemon(trouble);
    if (reply.type == REPLY_REFUSAL)
        return trouble_fail(trouble, "the daemon refused: %.*s", (int)reply.text_size, reply.text);
    if (reply.type == REPLY_WELCOME)
        return take_welcome(link, &reply, trouble);
    if (reply.type == REPLY_ECHO)
        take_echo(&link->talk, &reply);
    return reply.type != REPLY_ACK || take_ack(link, reply.count, trouble);
}

static bool take_replies(struct link *link, struct trouble *trouble) {
    const uint8_t *at = link->input;
    size_t left = link->talk.input_size;
    while (left >= WIRE_LENGTH_SIZE) {
        size_t size = wire_get_length(at);
        if (size > WIRE_MAX_SMALL_FRAME)
            return not_a_daemon(trouble);
        if (size > left - WIRE_LENGTH_SIZE)
            break;
        if (!take_reply(link, at + WIRE_LENGTH_SIZE, size, trouble))
            return false;
        at += WIRE_LENGTH_SIZE + size;
        left -= WIRE_LENGTH_SIZE + size;
    }
    memmove(link->input, at, left);
    link->talk.input_size = left;
    return true;
}

static bool receive(struct link *link, struct trouble *trouble) {
    for (int reads = 0; reads < WRITES_PER_TURN; reads++) {
        size_t held = link->talk.input_size;
        ssize_t size = transport_read(&link->transport, link->input + held,
                                      sizeof link->input - held, trouble);
        if (size <= 0)
            return !size;
        link->talk.input_size += (size_t)size;
        if (!take_replies(link, trouble))
            return false;
    }
    link->outlet.status.next_turn = 0;
    return true;
}

static void fill_output(struct link *link, bool last) {
    struct conversation *talk = &link->talk;
    struct spool *spool = &link->outlet.node->spool;
    buffer_clear(&link->output);
    if (!talk->welcomed || talk->said_goodbye)
        return;
    if (!talk->probe_sent && stamp_now() >= talk->next_probe) {
        talk->probe_sent = stamp_now();
        frames_write_probe(&link->output, talk->probe_sent);
        return; /* it goes alone and at once, or the round trip would look longer */
    }
    if (!is_streaming(talk))
        return;
    for (; talk->position < ring_head(&spool->journal); talk->sent++) {
        if (link->output.length >= WRITE_SIZE)
            return;
        struct parcel *parcel = ring_read(&spool->journal, &talk->position);
        timebase_settle(&spool->header->mapping, &talk->clock, parcel);
        frames_write_batch(&link->output, &link->names, parcel);
    }
    if (last)
        frames_write_goodbye(&link->output);
    talk->said_goodbye = last;
}

static bool transmit(struct link *link, bool last, struct trouble *trouble) {
    struct buffer *output = &link->output;
    for (int writes = 0; writes < WRITES_PER_TURN; writes++) {
        if (output->sent == output->length && !output->failed)
            fill_output(link, last);
        if (output->failed)
            return trouble_fail(trouble, "there is no memory");
        if (!output->length)
            return true;
        ssize_t size = transport_write(&link->transport, output->bytes + output->sent,
                                       output->length - output->sent, trouble);
        if (size < 0)
            receive(link, trouble); /* a refusal may say more */
        if (size <= 0)
            return !size;
        output->sent += (size_t)size;
    }
    link->outlet.status.next_turn = 0;
    return true;
}

static bool converse(struct link *link, bool last, struct trouble *trouble) {
    if (!link->talk.open && !begin_conversation(link, trouble))
        return false;
    if (!receive(link, trouble) || !transmit(link, last, trouble))
        return false;
    return is_streaming(&link->talk) || stamp_now() < link->talk.greet_by ||
           trouble_fail(trouble, "the daemon does not answer");
}

/* The clock's low bits spread out the nodes that lost one daemon together. */
static void back_off(struct link *link) {
    stamp now = stamp_now();
    link->pause = stamp_min(stamp_max(2 * link->pause, FIRST_PAUSE), LONGEST_PAUSE);
    link->retry_at = now + link->pause / 2 + link->pause / 2048 * (now % 1024);
}

static void turn(struct outlet *outlet, bool last) {
    struct link *link = (struct link *)outlet;
    const struct ring *journal = &outlet->node->spool.journal;
    struct trouble trouble;
    link->transport.awaited = 0;
    outlet->status.next_turn = STAMP_NEVER;
    if ((link->talk.open || stamp_now() >= link->retry_at) && !converse(link, last, &trouble)) {
        end_conversation(link);
        back_off(link);
        if (!last || ring_tail(journal) != ring_head(journal))
            outlet_note_failure(outlet, &trouble);
    }
    if (!link->talk.open)
        outlet->status.next_turn = link->retry_at;
    outlet->status.awaited = (struct pollfd){link->transport.socket, link->transport.awaited, 0};
    outlet->status.wants_heartbeat =
        is_streaming(&link->talk) && link->talk.position == ring_head(journal);
}

static void hurry(struct outlet *outlet) {
    struct link *link = (struct link *)outlet;
    link->retry_at = link->pause = 0;
    outlet->status.failing = false;
}

static void hang_up(struct outlet *outlet) {
    end_conversation((struct link *)outlet);
}

static void disown(struct outlet *outlet) {
    struct link *link = (struct link *)outlet;
    if (link->transport.socket >= 0)
        close(link->transport.socket);
}

static void free_link(struct outlet *outlet) {
    struct link *link = (struct link *)outlet;
    transport_free(&link->transport);
    buffer_free(&link->output);
    free(link);
}

struct outlet *link_outlet_new(ghost_node *node, struct trouble *trouble) {
    struct link *link = calloc(1, sizeof *link);
    if (!link)
        trouble_set(trouble, "there is no memory");
    if (!link || !transport_init(&link->transport, &node->options, trouble)) {
        free(link);
        return NULL;
    }
    link->outlet = (struct outlet){.turn = turn,
                                   .hurry = hurry,
                                   .hang_up = hang_up,
                                   .disown = disown,
                                   .free = free_link,
                                   .node = node};
    return &link->outlet;
}
