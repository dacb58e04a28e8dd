#include "replay/channel.h"

#include "trace/event_json.h"
#include "json/json.h"

#include <errno.h>
#include <poll.h>
#include <string.h>

enum { LONGEST_ANSWER = 1 << 16 };

bool channel_open(struct channel *channel, const struct destination *destination,
                  const struct datum *node, struct error *error) {
    *channel = (struct channel){0};
    if (destination->frames) {
        channel->sender = wire_sender_new(node, destination->token, &channel->out);
    } else if (destination->token) {
        text_add(&channel->out, "{\"type\":\"hello\",\"token\":");
        json_write_string(&channel->out, destination->token, strlen(destination->token));
        text_add(&channel->out, "}\n");
    }
    return link_dial(&channel->link, &destination->address, destination->tls, error);
}

void channel_close(struct channel *channel) {
    link_close(&channel->link);
    if (channel->sender)
        wire_sender_free(channel->sender);
    text_free(&channel->out);
    text_free(&channel->in);
}

bool channel_add(struct channel *channel, const struct event *event, struct error *error) {
    if (channel->sender)
        return wire_sender_add(channel->sender, event, &channel->out, error);
    event_to_json(&channel->out, event);
    text_add_char(&channel->out, '\n');
    return true;
}

static bool take_answer(struct channel *channel, size_t length, struct error *error) {
    struct arena arena = {0};
    struct datum answer = {0};
    json_parse(channel->in.bytes, length, &arena, &answer, error);
    const struct datum *reason = datum_get(&answer, "reason");
    bool flushed = datum_get(&answer, "count");
    if (reason && reason->kind == DATUM_STRING)
        error_set(error, "the daemon refused: %s", reason->string);
    else if (!flushed)
        error_set(error, "the answer is not a daemon's");
    channel->awaits_flush &= !flushed;
    arena_free(&arena);
    return flushed;
}

static bool take_answers(struct channel *channel, const char *bytes, size_t length,
                         struct error *error) {
    if (channel->sender)
        return wire_sender_receive(channel->sender, bytes, length, error);
    for (size_t i = 0; i < length; i++) {
        text_add_char(&channel->in, bytes[i]);
        if (bytes[i] != '\n' && channel->in.length < LONGEST_ANSWER)
            continue;
        if (!take_answer(channel, channel->in.length, error))
            return false;
        text_truncate(&channel->in, 0);
    }
    return true;
}

static bool has_reached(const struct channel *channel, enum channel_goal goal) {
    if (goal == GOAL_CLOSED)
        return channel->has_ended;
    bool acknowledged =
        channel->sender ? wire_sender_settled(channel->sender) : !channel->awaits_flush;
    return !channel->out.length && (goal == GOAL_WRITTEN || acknowledged);
}

/* Reads after it writes: if the daemon has hung up, its reason says more than a broken pipe. */
static bool exchange(struct channel *channel, enum channel_goal goal, struct error *error) {
    bool written = link_write(&channel->link, &channel->out, error);
    enum link_outcome outcome;
    do {
        char bytes[4096];
        size_t length = sizeof bytes;
        outcome = link_read(&channel->link, bytes, &length, error);
        if (outcome == LINK_MOVED && !take_answers(channel, bytes, length, error))
            return false;
    } while (outcome == LINK_MOVED);
    channel->has_ended = outcome != LINK_WOULD_BLOCK;
    if (written && (!channel->has_ended || (goal >= GOAL_FINISHED && has_reached(channel, goal))))
        return true;
    if (outcome == LINK_ENDED)
        return error_fail(error, "the daemon closed the connection before it had everything");
    error_prefix(error, "the connection broke before the daemon had everything: ");
    return false;
}

static void aim_at(struct channel *channel, enum channel_goal goal) {
    if (goal == GOAL_CLOSED) {
        link_end_writing(&channel->link);
    } else if (channel->sender && goal == GOAL_FINISHED) {
        wire_sender_finish(channel->sender, &channel->out);
    } else if (channel->sender) {
        wire_sender_flush(channel->sender, &channel->out);
    } else if (goal != GOAL_WRITTEN) {
        text_add(&channel->out, "{\"type\":\"flush\"}\n");
        channel->awaits_flush = true;
    }
}

bool channels_reach(struct channel *channels, size_t count, enum channel_goal goal,
                    struct error *error) {
    struct pollfd *polls = must_zalloc(count * sizeof *polls);
    for (size_t i = 0; i < count; i++) {
        aim_at(&channels[i], goal);
        polls[i] = (struct pollfd){.fd = channels[i].link.fd, .revents = POLLOUT};
    }
    bool worked = true;
    for (size_t left = count; worked && left;) {
        for (size_t i = 0; worked && i < count; i++) {
            if (!polls[i].revents)
                continue;
            worked = exchange(&channels[i], goal, error);
            polls[i].events = POLLIN | (channels[i].out.length ? POLLOUT : 0);
            if (has_reached(&channels[i], goal)) {
                polls[i].fd = -1;
                left--;
            }
        }
        while (worked && left && poll(polls, count, -1) < 0)
            worked = errno == EINTR || error_fail(error, "poll: %s", strerror(errno));
    }
    free(polls);
    return worked;
}
